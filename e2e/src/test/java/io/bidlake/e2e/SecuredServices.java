package io.bidlake.e2e;

import com.sun.net.httpserver.BasicAuthenticator;
import io.bidlake.local.Service;
import io.bidlake.local.ServicesApart;
import io.bidlake.local.registry.RegistryServer;
import io.bidlake.settings.Profile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A broker with SASL and TLS, a registry with TLS and a password, a catalog with TLS and OAuth2, and their clients. */
final class SecuredServices implements AutoCloseable {
    final Map<String, String> secrets = Map.of(
            "BIDLAKE_KAFKA_PASSWORD", UUID.randomUUID().toString(),
            "BIDLAKE_REGISTRY_PASSWORD", UUID.randomUUID().toString(),
            "BIDLAKE_CATALOG_SECRET", UUID.randomUUID().toString());
    final CatalogGateway gateway;

    private final Stack stack;
    private final Certificate certificate;
    private final RegistryServer registry;
    private final Path profile;
    private final ServicesApart apart;

    /** The folder's name has no space, because it goes into JVM options. */
    SecuredServices(Stack stack, Path folder) throws IOException, GeneralSecurityException {
        this.stack = stack;
        // This formats the broker's storage.
        stack.local(Map.of()).start(List.of(Service.KAFKA, Service.S3, Service.CATALOG));
        ProcessHandle plainBroker = stack.process(Service.KAFKA);
        plainBroker.destroyForcibly();
        plainBroker.onExit().join();

        certificate = Certificate.create(folder);
        registry = new RegistryServer(
                folder, certificate.server(stack.port(Service.REGISTRY)), new BasicAuthenticator("registry") {
                    @Override
                    public boolean checkCredentials(String user, String password) {
                        return user.equals("bidlake") && password.equals(secrets.get("BIDLAKE_REGISTRY_PASSWORD"));
                    }
                });
        gateway = new CatalogGateway(
                certificate.server(0), stack.url(Service.CATALOG), "bidlake:" + secrets.get("BIDLAKE_CATALOG_SECRET"));
        profile = writeProfile(folder.resolve("profile.properties"));
        apart = new ServicesApart(Shell.ROOT, stack.home(), stack.ports(), serviceVariables());
    }

    /** The shipped example, with only its addresses changed. */
    private Path writeProfile(Path file) throws IOException {
        return Files.writeString(
                file,
                Files.readString(Shell.ROOT.resolve("deploy/profiles/secured.properties"))
                        .replace("kafka.example.com:9093", stack.url(Service.KAFKA))
                        .replace("/etc/bidlake/ca.pem", certificate.pem().toString())
                        .replace("https://registry.example.com", registry.url())
                        .replace("https://polaris.example.com/api/catalog", gateway.uri())
                        .replace("https://connect.example.com", stack.url(Service.CONNECT))
                        .replace("https://trino.example.com", stack.url(Service.TRINO))
                        .replace("https://flink.example.com", stack.url(Service.JOB))
                        .replace("topics.partitions=12", "topics.partitions=2"));
    }

    private String trust() {
        return "-Djavax.net.ssl.trustStore=" + certificate.trustStore();
    }

    private Map<String, String> serviceVariables() throws IOException {
        Map<String, String> variables = new HashMap<>(System.getenv());
        variables.keySet().retainAll(Set.of("BIDLAKE_TRINO_JAVA_HOME"));
        variables.putAll(secrets);
        variables.putAll(Map.of(
                "BIDLAKE_PSEUDONYM_KEY", UUID.randomUUID().toString(),
                "BIDLAKE_CONNECT_JAVA_OPTS", trust(),
                "BIDLAKE_TRINO_JAVA_OPTS", trust(),
                "BIDLAKE_JOB_OPTIONS", "--profile=" + profile + " --registry-url=" + registry.url(),
                "AWS_ACCESS_KEY_ID", "bidlake",
                "AWS_SECRET_ACCESS_KEY", Files.readString(stack.home().resolve("secrets/s3")),
                "AWS_EC2_METADATA_DISABLED", "true"));
        return variables;
    }

    /** A user who has the profile and its variables, and no local stack. */
    Shell user() {
        return new Shell(secrets)
                .with("BIDLAKE_PROFILE", profile.toString())
                .with("BIDLAKE_JAVA_OPTS", trust())
                .with("BIDLAKE_HOME", profile.resolveSibling("no-stack").toString());
    }

    /** All but the job, which needs its topics first. */
    void start() throws IOException {
        apart.start(Service.KAFKA, "kafka.properties", """
                listeners=SASL_SSL://%1$s,CONTROLLER://127.0.0.1:%2$d
                advertised.listeners=SASL_SSL://%1$s
                listener.security.protocol.map=SASL_SSL:SASL_SSL,CONTROLLER:PLAINTEXT
                inter.broker.listener.name=SASL_SSL
                sasl.enabled.mechanisms=PLAIN
                sasl.mechanism.inter.broker.protocol=PLAIN
                listener.name.sasl_ssl.plain.sasl.jaas.config=org.apache.kafka.common.security.plain.PlainLoginModule \
                required username="bidlake" password="%3$s" user_bidlake="%3$s";
                ssl.keystore.location=%4$s
                ssl.keystore.password=%5$s
                ssl.truststore.location=%6$s
                """.formatted(
                        stack.url(Service.KAFKA),
                        stack.port(Service.KAFKA) + 1,
                        secrets.get("BIDLAKE_KAFKA_PASSWORD"),
                        certificate.keyStore(),
                        certificate.password(),
                        certificate.trustStore()));
        apart.start(
                Service.CONNECT,
                "connect.properties",
                Stream.of("", "producer.", "consumer.", "admin.")
                        .flatMap(client -> Profile.load(profile).asWritten("kafka.").entrySet().stream()
                                .map(setting -> client + setting + "\n"))
                        .collect(Collectors.joining()));
        apart.start(Service.TRINO, "etc/catalog/iceberg.properties", """
                iceberg.rest-catalog.uri=%s
                iceberg.rest-catalog.warehouse=bidlake
                iceberg.rest-catalog.security=OAUTH2
                iceberg.rest-catalog.oauth2.credential=bidlake:${ENV:BIDLAKE_CATALOG_SECRET}
                iceberg.rest-catalog.oauth2.scope=PRINCIPAL_ROLE:ALL
                """.formatted(gateway.uri()));
        Stream.of(Service.CATALOG, Service.S3, Service.CONNECT, Service.TRINO)
                .forEach(stack.local(Map.of())::awaitReady);
    }

    void startJob() throws IOException {
        apart.start(Service.JOB, "", "");
        stack.local(Map.of()).awaitReady(Service.JOB);
    }

    @Override
    public void close() {
        gateway.close();
        registry.close();
    }
}
