package io.bidlake.e2e;

import io.bidlake.local.Service;
import io.bidlake.local.ServicesApart;
import io.bidlake.settings.Profile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.ByteArraySerializer;

/**
 * A broker with SASL, TLS and an authorizer, a registry with TLS and passwords, a catalog with TLS and OAuth2, and their
 * clients. The job, the workers and the commands each have a user, with the permissions that the manual lists.
 */
final class SecuredServices implements AutoCloseable {
    final CatalogGateway gateway;
    final SecuredRegistry registry;

    private final Map<String, String> passwords = Stream.concat(Permissions.USERS.stream(), Stream.of("broker"))
            .collect(Collectors.toMap(user -> user, user -> UUID.randomUUID().toString()));
    private final String catalogSecret = UUID.randomUUID().toString();
    private final String pseudonymKey = UUID.randomUUID().toString();
    private final List<Process> commands = new ArrayList<>();
    private final Stack stack;
    private final Path folder;
    private final Certificate certificate;

    /** The folder's name has no space, because it goes into JVM options. */
    SecuredServices(Stack stack, Path folder) throws IOException, GeneralSecurityException {
        this.folder = folder;
        this.stack = stack;
        // This formats the broker's storage.
        stack.local(Map.of()).start(List.of(Service.KAFKA, Service.S3, Service.CATALOG));
        ProcessHandle plainBroker = stack.process(Service.KAFKA);
        plainBroker.destroyForcibly();
        plainBroker.onExit().join();

        certificate = Certificate.create(folder);
        gateway = new CatalogGateway(
                certificate.server(0),
                stack.url(Service.CATALOG),
                "bidlake:" + catalogSecret,
                CatalogGateway.TOKEN_LIFETIME);
        registry = new SecuredRegistry(
                certificate.server(0),
                stack.port(Service.REGISTRY),
                passwords,
                stack.home().resolve("logs/apicurio.log"));
    }

    /** The variables have the same names for all users, and each has its own values. */
    Map<String, String> secrets(String user) {
        return Map.of(
                "BIDLAKE_KAFKA_PASSWORD", passwords.get(user),
                "BIDLAKE_REGISTRY_PASSWORD", passwords.get(user),
                "BIDLAKE_CATALOG_SECRET", catalogSecret);
    }

    List<String> allSecrets() {
        return Stream.concat(passwords.values().stream(), Stream.of(catalogSecret))
                .toList();
    }

    /** The shipped example, with only its addresses and its user changed, and less patience. */
    private Path profile(String user) throws IOException {
        return Files.writeString(
                folder.resolve(user + ".properties"),
                Files.readString(Shell.ROOT.resolve("deploy/profiles/secured.properties"))
                        .replace("username=\"bidlake\"", "username=\"" + user + "\"")
                        .replace("user.info=bidlake:", "user.info=" + user + ":")
                        .replace("#connector.", "connector.")
                        .replace("kafka.example.com:9093", stack.url(Service.KAFKA))
                        .replace("/etc/bidlake/ca.pem", certificate.pem().toString())
                        .replace("https://registry.example.com", registry.url())
                        .replace("https://polaris.example.com/api/catalog", gateway.uri())
                        .replace("https://connect.example.com", stack.url(Service.CONNECT))
                        .replace("https://trino.example.com", stack.url(Service.TRINO))
                        .replace("https://flink.example.com", stack.url(Service.JOB))
                        .replace("topics.partitions=12", "topics.partitions=2\nregistry.refusal.timeout.ms=2000"));
    }

    private String trust() {
        return "-Djavax.net.ssl.trustStore=" + certificate.trustStore();
    }

    private ServicesApart as(String user) throws IOException {
        Map<String, String> variables = new HashMap<>(System.getenv());
        variables.keySet().retainAll(Set.of("BIDLAKE_TRINO_JAVA_HOME"));
        variables.putAll(secrets(user));
        variables.putAll(Map.of(
                "BIDLAKE_PSEUDONYM_KEY",
                pseudonymKey,
                "BIDLAKE_CONNECT_JAVA_OPTS",
                trust(),
                "BIDLAKE_TRINO_JAVA_OPTS",
                trust(),
                "BIDLAKE_JOB_OPTIONS",
                "--profile=" + profile("job") + " --registry-url=" + registry.url(),
                "AWS_ACCESS_KEY_ID",
                "bidlake",
                "AWS_SECRET_ACCESS_KEY",
                Files.readString(stack.home().resolve("secrets/s3")),
                "AWS_EC2_METADATA_DISABLED",
                "true"));
        return new ServicesApart(Shell.ROOT, stack.home(), stack.ports(), variables);
    }

    /** A user who has the profile and its variables, and no local stack. */
    Shell user() throws IOException {
        return new Shell(secrets("commands"))
                .with("BIDLAKE_PROFILE", profile("commands").toString())
                .with("BIDLAKE_JAVA_OPTS", trust())
                .with("BIDLAKE_HOME", folder.resolve("no-stack").toString());
    }

    /** All but the job, which needs its topics first. */
    void start() throws IOException {
        as("broker").start(Service.KAFKA, "kafka.properties", """
                listeners=SASL_SSL://%1$s,CONTROLLER://127.0.0.1:%2$d
                advertised.listeners=SASL_SSL://%1$s
                listener.security.protocol.map=SASL_SSL:SASL_SSL,CONTROLLER:PLAINTEXT
                inter.broker.listener.name=SASL_SSL
                sasl.enabled.mechanisms=PLAIN
                sasl.mechanism.inter.broker.protocol=PLAIN
                listener.name.sasl_ssl.plain.sasl.jaas.config=org.apache.kafka.common.security.plain.PlainLoginModule \
                required username="broker" password="%3$s" %7$s;
                authorizer.class.name=org.apache.kafka.metadata.authorizer.StandardAuthorizer
                super.users=User:broker;User:ANONYMOUS
                ssl.keystore.location=%4$s
                ssl.keystore.password=%5$s
                ssl.truststore.location=%6$s
                """.formatted(
                        stack.url(Service.KAFKA),
                        stack.port(Service.KAFKA) + 1,
                        passwords.get("broker"),
                        certificate.keyStore(),
                        certificate.password(),
                        certificate.trustStore(),
                        passwords.entrySet().stream()
                                .map(user -> "user_" + user.getKey() + "=\"" + user.getValue() + "\"")
                                .collect(Collectors.joining(" "))));
        Stack.eventually().ignoreExceptions().untilAsserted(this::grant);
        Profile workers = Profile.load(profile("workers"));
        as("workers")
                .start(
                        Service.CONNECT,
                        "connect.properties",
                        Stream.of("", "producer.", "consumer.", "admin.")
                                .flatMap(client -> workers.asWritten("kafka.").entrySet().stream()
                                        .map(setting -> client + setting + "\n"))
                                .collect(Collectors.joining()));
        as("commands").start(Service.TRINO, "etc/catalog/iceberg.properties", """
                iceberg.rest-catalog.uri=%s
                iceberg.rest-catalog.warehouse=bidlake
                iceberg.rest-catalog.security=OAUTH2
                iceberg.rest-catalog.oauth2.credential=bidlake:${ENV:BIDLAKE_CATALOG_SECRET}
                iceberg.rest-catalog.oauth2.scope=PRINCIPAL_ROLE:ALL
                iceberg.rest-catalog.oauth2.token-exchange-enabled=false
                """.formatted(gateway.uri()));
        Stream.of(Service.CATALOG, Service.S3, Service.CONNECT, Service.TRINO)
                .forEach(stack.local(Map.of())::awaitReady);
        registry.awaitReady();
    }

    private Map<String, Object> kafka(String user) throws IOException {
        Map<String, Object> settings = new HashMap<>(Profile.load(profile(user)).asWritten("kafka."));
        settings.replaceAll(
                (key, value) -> value.toString().replace("${env:BIDLAKE_KAFKA_PASSWORD}", passwords.get(user)));
        return settings;
    }

    private void grant() throws Exception {
        try (Admin admin = Admin.create(kafka("broker"))) {
            admin.createAcls(Permissions.documented().acls()).all().get();
        }
    }

    void produce(String user, String topic, byte[] message) throws Exception {
        try (KafkaProducer<byte[], byte[]> producer =
                new KafkaProducer<>(kafka(user), new ByteArraySerializer(), new ByteArraySerializer())) {
            producer.send(new ProducerRecord<>(topic, message)).get();
        }
    }

    void startJob() throws IOException {
        as("job").start(Service.JOB, "", "");
        stack.local(Map.of()).awaitReady(Service.JOB);
    }

    void startMonitor() throws IOException {
        commands.add(user().startBidlake("monitor", "--port", stack.port(Service.MONITOR))
                .process());
    }

    @Override
    public void close() {
        commands.forEach(Process::destroyForcibly);
        gateway.close();
        registry.close();
    }
}
