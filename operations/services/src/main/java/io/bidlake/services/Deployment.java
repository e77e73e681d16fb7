package io.bidlake.services;

import io.bidlake.schemas.registry.RegistryClient;
import io.bidlake.services.connect.ConnectApi;
import io.bidlake.settings.Profile;
import java.io.Closeable;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Properties;
import org.apache.iceberg.CatalogUtil;
import org.apache.iceberg.Table;
import org.apache.iceberg.catalog.Catalog;
import org.apache.iceberg.catalog.TableIdentifier;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.jspecify.annotations.Nullable;

/** The services of a profile. Each client is opened at its first use. */
public final class Deployment implements AutoCloseable {
    private static final String TIMEOUT_MILLIS = "15000";

    private final Profile profile;
    private final Supervisor supervisor;
    private @Nullable Admin admin;
    private @Nullable RegistryClient registry;
    private @Nullable Catalog catalog;

    public Deployment(Profile profile, Supervisor supervisor) {
        this.profile = profile;
        this.supervisor = supervisor;
    }

    public static Deployment of(Profile profile) {
        return new Deployment(profile, Supervisor.NONE);
    }

    /** Where {@code connectors/} and {@code sql/} are. */
    public static Path installationRoot() {
        return Path.of(System.getProperty("bidlake.root", ".")).toAbsolutePath();
    }

    public Profile profile() {
        return profile;
    }

    public Supervisor supervisor() {
        return supervisor;
    }

    /** Fails at once where a service is known to be down. */
    public void require(Backend... backends) {
        for (Backend backend : backends) {
            supervisor.outage(backend).ifPresent(outage -> {
                throw new Failure(outage);
            });
        }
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
        return newConsumer(Map.of());
    }

    public KafkaConsumer<byte[], byte[]> newConsumer(Map<String, String> overrides) {
        Map<String, String> defaults = Map.of(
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
        Properties settings = kafka(defaults);
        settings.putAll(overrides);
        return new KafkaConsumer<>(settings, new ByteArrayDeserializer(), new ByteArrayDeserializer());
    }

    public KafkaProducer<byte[], byte[]> newProducer(Map<String, String> settings) {
        return new KafkaProducer<>(kafka(settings), new ByteArraySerializer(), new ByteArraySerializer());
    }

    private Properties kafka(Map<String, String> defaults) {
        require(Backend.KAFKA);
        profile.get(Profile.BOOTSTRAP_SERVERS);
        Properties settings = new Properties();
        settings.putAll(defaults);
        settings.putAll(profile.kafka());
        return settings;
    }

    public RegistryClient registry() {
        if (registry == null) {
            require(Backend.REGISTRY);
            registry = RegistryClient.failingFast(profile.registry());
        }
        return registry;
    }

    public synchronized Catalog catalog() {
        if (catalog == null) {
            require(Backend.CATALOG, Backend.S3);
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
            CatalogSignIn.useIfPossible(settings);
            catalog = CatalogUtil.buildIcebergCatalog("bidlake", settings, null);
        }
        return catalog;
    }

    public boolean hasTable(String name) {
        return catalog().tableExists(TableIdentifier.parse(name));
    }

    public Table table(String name) {
        return catalog().loadTable(TableIdentifier.parse(name));
    }

    public ConnectApi connect() {
        require(Backend.CONNECT);
        return new ConnectApi(profile.get("connect.url"));
    }

    public Optional<FlinkApi> flink() {
        return profile.find("job.url").map(FlinkApi::new);
    }

    public boolean hasTrino() {
        return profile.find("trino.url").isPresent()
                && supervisor.outage(Backend.TRINO).isEmpty();
    }

    public Connection openTrino() throws SQLException {
        return openTrino(Map.of());
    }

    public Connection openTrino(Map<String, String> defaults) throws SQLException {
        require(Backend.CATALOG, Backend.S3, Backend.TRINO);
        URI url = URI.create(profile.get("trino.url"));
        Properties settings = new Properties();
        settings.putAll(Map.of(
                "user",
                "bidlake",
                "timezone",
                "UTC",
                "explicitPrepare",
                "false",
                "SSL",
                Boolean.toString("https".equals(url.getScheme()))));
        settings.putAll(defaults);
        settings.putAll(profile.section("trino.jdbc."));
        return DriverManager.getConnection(
                "jdbc:trino://" + url.getAuthority() + "/" + profile.trinoCatalog() + "/db", settings);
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
