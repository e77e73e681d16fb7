package io.bidlake.cli.services;

import io.bidlake.cli.connector.ConnectorFile;
import io.bidlake.cli.connector.Overlay;
import io.bidlake.local.Installation;
import io.bidlake.local.LocalStack;
import io.bidlake.local.Service;
import io.bidlake.schemas.registry.RegistryClient;
import io.bidlake.settings.Profile;
import java.io.Closeable;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.time.Duration;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Properties;
import org.apache.iceberg.CatalogUtil;
import org.apache.iceberg.catalog.Catalog;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.jspecify.annotations.Nullable;

/** The services that a command works on: the local stack's, or a profile's. Each client is opened at its first use. */
public final class Deployment implements AutoCloseable {
    private static final String TIMEOUT_MILLIS = "15000";

    private final Path root;
    private final Profile profile;
    private final @Nullable LocalStack stack;
    private @Nullable Admin admin;
    private @Nullable RegistryClient registry;
    private @Nullable Catalog catalog;

    private Deployment(Path root, Profile profile, @Nullable LocalStack stack) {
        this.root = root;
        this.profile = profile;
        this.stack = stack;
    }

    public static Deployment local() {
        return local(System.getenv());
    }

    /** The local stack that these variables describe. */
    public static Deployment local(Map<String, String> environment) {
        LocalStack stack = new LocalStack(Installation.at(installationRoot()), environment);
        System.setProperty("aws.disableEc2Metadata", "true");
        return new Deployment(
                installationRoot(),
                new Profile(Map.of(
                        Profile.BOOTSTRAP_SERVERS,
                        stack.url(Service.KAFKA),
                        Profile.REGISTRY_URL,
                        stack.url(Service.REGISTRY),
                        "catalog.uri",
                        stack.url(Service.CATALOG),
                        "connect.url",
                        stack.url(Service.CONNECT),
                        "trino.url",
                        stack.url(Service.TRINO),
                        "job.url",
                        stack.url(Service.JOB))),
                stack);
    }

    public static Deployment of(Profile profile) {
        return new Deployment(installationRoot(), profile, null);
    }

    public static Path installationRoot() {
        return Path.of(System.getProperty("bidlake.root", ".")).toAbsolutePath();
    }

    /** Where {@code connectors/} and {@code sql/} are. */
    public Path root() {
        return root;
    }

    public Profile profile() {
        return profile;
    }

    public Optional<LocalStack> stack() {
        return Optional.ofNullable(stack);
    }

    /** Fails at once where a local service is down, as its clients would retry for minutes. */
    public void require(Service... services) {
        stack().ifPresent(local -> Arrays.stream(services).forEach(local::require));
    }

    public String jobName() {
        return profile.jobName();
    }

    public synchronized Admin admin() {
        if (admin == null) {
            admin = Admin.create(
                    kafka(Map.of("default.api.timeout.ms", TIMEOUT_MILLIS, "request.timeout.ms", TIMEOUT_MILLIS)));
        }
        return admin;
    }

    /** A consumer in no group, which sees only committed records. */
    public KafkaConsumer<byte[], byte[]> newConsumer() {
        Map<String, String> settings = Map.of(
                "isolation.level",
                "read_committed",
                "auto.offset.reset",
                "earliest",
                "allow.auto.create.topics",
                "false",
                "max.poll.records",
                "10000",
                "fetch.max.wait.ms",
                "20",
                "default.api.timeout.ms",
                TIMEOUT_MILLIS);
        return new KafkaConsumer<>(kafka(settings), new ByteArrayDeserializer(), new ByteArrayDeserializer());
    }

    public KafkaProducer<byte[], byte[]> newProducer(Map<String, String> settings) {
        return new KafkaProducer<>(kafka(settings), new ByteArraySerializer(), new ByteArraySerializer());
    }

    private Properties kafka(Map<String, String> defaults) {
        require(Service.KAFKA);
        profile.get(Profile.BOOTSTRAP_SERVERS);
        Properties settings = new Properties();
        settings.putAll(defaults);
        settings.putAll(profile.kafka());
        return settings;
    }

    public RegistryClient registry() {
        if (registry == null) {
            require(Service.REGISTRY);
            registry = RegistryClient.failingFast(profile.registry());
        }
        return registry;
    }

    public synchronized Catalog catalog() {
        if (catalog == null) {
            require(Service.CATALOG, Service.S3);
            Map<String, String> settings = new HashMap<>(Map.of(
                    "type",
                    "rest",
                    "io-impl",
                    "org.apache.iceberg.aws.s3.S3FileIO",
                    "rest-metrics-reporting-enabled",
                    "false",
                    "rest.client.connection-timeout-ms",
                    TIMEOUT_MILLIS));
            settings.putAll(profile.section("catalog."));
            if (settings.containsKey("catalog-impl")) {
                settings.remove("type");
            }
            catalog = CatalogUtil.buildIcebergCatalog("bidlake", settings, null);
        }
        return catalog;
    }

    public ConnectApi connect() {
        require(Service.CONNECT);
        return new ConnectApi(profile.get("connect.url"));
    }

    public Optional<FlinkApi> flink() {
        return profile.find("job.url").map(FlinkApi::new);
    }

    public boolean hasTrino() {
        return stack().map(local -> local.pid(Service.TRINO).isPresent())
                .orElseGet(() -> profile.find("trino.url").isPresent());
    }

    public Connection openTrino() throws SQLException {
        return openTrino(Map.of());
    }

    public Connection openTrino(Map<String, String> defaults) throws SQLException {
        require(Service.CATALOG, Service.S3, Service.TRINO);
        URI url = URI.create(profile.get("trino.url"));
        Properties settings = new Properties();
        settings.putAll(Map.of(
                "user",
                "bidlake",
                "timezone",
                "UTC",
                "explicitPrepare",
                "false",
                "disableCompression",
                Boolean.toString(stack != null),
                "SSL",
                Boolean.toString("https".equals(url.getScheme()))));
        settings.putAll(defaults);
        settings.putAll(profile.section("trino.jdbc."));
        return DriverManager.getConnection(
                "jdbc:trino://" + url.getAuthority() + "/" + profile.trinoCatalog() + "/db", settings);
    }

    /** The local worker's variables point a file at the local services. Any other worker gets a profile's settings. */
    public ConnectorFile asDeployed(ConnectorFile file) {
        return stack != null ? file : new Overlay(profile).over(file);
    }

    /** The worker's variables, as far as they can be known here. */
    public Map<String, String> connectorVariables() {
        Map<String, String> variables = new HashMap<>(System.getenv());
        variables.putAll(stack().map(LocalStack::connectorVariables).orElse(Map.of()));
        return variables;
    }

    @Override
    public void close() throws IOException {
        if (admin != null) {
            admin.close(Duration.ZERO);
        }
        if (catalog instanceof Closeable open) {
            open.close();
        }
    }
}
