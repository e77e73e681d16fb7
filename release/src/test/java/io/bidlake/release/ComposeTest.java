package io.bidlake.release;

import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import io.bidlake.cli.Bidlake;
import io.bidlake.job.JobOptions;
import io.bidlake.job.JobSettings;
import io.bidlake.local.Ports;
import io.bidlake.local.Service;
import io.bidlake.provision.connector.Overlay;
import io.bidlake.services.ProfileKeys;
import io.bidlake.services.connect.ConnectorFile;
import io.bidlake.services.connect.Secrets;
import io.bidlake.settings.Profile;
import io.bidlake.settings.TextFiles;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.yaml.snakeyaml.Yaml;

/** Holds the Compose files to the code and to each other, which takes no Docker. */
class ComposeTest {
    static final Path ROOT = Path.of("..");
    static final String TEMPLATES = "local-stack/launcher/src/main/resources/templates/";

    // Jackson's own parser resolves neither aliases nor merge keys.
    private static final JsonNode COMPOSE = new YAMLMapper().valueToTree(new Yaml().load(text("docker-compose.yml")));
    private static final JsonNode SERVICES = COMPOSE.path("services");
    private static final Profile PROFILE = ProfileKeys.load(ROOT.resolve("deploy/compose/profile.properties"));
    private static final String DOCKERFILE = text("deploy/compose/Dockerfile");

    @Test
    void publishesTheLocalStacksPortsAndOnlyOnLoopback() {
        for (Service service : Service.values()) {
            assertThat(strings(SERVICES.path(service.label()).path("ports")))
                    .as(service.label())
                    .singleElement()
                    .asString()
                    .startsWith("127.0.0.1:" + new Ports(0).of(service) + ":");
        }
        assertThat(ofAllServices("ports").map(port -> port.replaceFirst(":\\d+$", "")))
                .allMatch(address -> address.matches("127\\.0\\.0\\.1:\\d+"))
                .doesNotHaveDuplicates();
    }

    @Test
    void everyAddressNamesAServiceAndItsPort() {
        for (String file : List.of(
                "profile.properties", "trino/iceberg.properties", "grafana/datasources.yml", "cloudbeaver.json")) {
            assertThat(found("//(\\w+:\\d+)", text("deploy/compose/" + file)))
                    .as(file)
                    .isNotEmpty()
                    .allSatisfy(ComposeTest::assertListens);
        }
        assertThat(found("targets: \\[\"(.*)\"]", text("deploy/compose/prometheus.yml")))
                .hasSize(3)
                .allSatisfy(ComposeTest::assertListens);
        assertThat(properties("deploy/compose/kafka.properties")
                        .get("advertised.listeners")
                        .replaceAll("\\w+://", "")
                        .split(","))
                .containsExactlyInAnyOrder(new Ports(0).url(Service.KAFKA), PROFILE.get(Profile.BOOTSTRAP_SERVERS));
        assertThat(properties("deploy/compose/connect.properties").get("bootstrap.servers"))
                .isEqualTo(PROFILE.get(Profile.BOOTSTRAP_SERVERS));
    }

    private static void assertListens(String address) {
        URI uri = URI.create("//" + address);
        assertThat(Stream.of("ports", "expose")
                        .flatMap(list -> strings(SERVICES.path(uri.getHost()).path(list)).stream()))
                .as(address)
                .anyMatch(port -> port.matches("(.*:)?" + uri.getPort()));
    }

    @Test
    void everyMountExists() {
        assertThat(ofAllServices("volumes")).isNotEmpty().allSatisfy(mount -> {
            String source = mount.replaceFirst(":.*", "");
            if (source.startsWith("./")) {
                assertThat(ROOT.resolve(source)).exists();
                assertThat(mount).endsWith(":ro");
            } else {
                assertThat(COMPOSE.path("volumes").has(source)).as(mount).isTrue();
            }
        });
    }

    @Test
    void everyBuildHasItsTargetAndItsSources() {
        assertThat(SERVICES.findValuesAsText("target")).isNotEmpty().isSubsetOf(found(" AS (\\w+)", DOCKERFILE));
        assertThat(found("(?m)^COPY (?:--chown=\\S+ )?([^-]\\S*)", DOCKERFILE))
                .isNotEmpty()
                .allSatisfy(source -> assertThat(ROOT.resolve(source)).exists());
        assertThat(text(".dockerignore").lines()).contains(".env", ".bidlake");
    }

    @Test
    void imagesArePinnedToWhatTheTestsRunOn() {
        List<String> images = Stream.concat(
                        SERVICES.findValuesAsText("image").stream(), found("FROM (\\S+:\\S+)", DOCKERFILE).stream())
                .toList();
        assertThat(images)
                .allMatch(image -> image.matches(".*:(v?\\d+\\.\\d.*|\\d{3})"))
                .contains(
                        "flink:" + version("flink") + "-java17",
                        "trinodb/trino:" + version("trino"),
                        "apache/superset:" + pinned("apache_superset"));
        assertThat(images)
                .filteredOn(image -> image.startsWith("apache/kafka:"))
                .containsOnly("apache/kafka:" + version("kafka"));
        assertThat(found("trino==(\\S+)", DOCKERFILE)).containsExactly(pinned("trino"));
        assertThat(found("apache/polaris\\S*:(\\S+)", String.join(" ", images)).stream()
                        .distinct())
                .hasSize(1);
    }

    private static String pinned(String name) {
        return found("(?m)^" + name + "==(.*)", text("deploy/superset/requirements.txt"))
                .get(0);
    }

    @Test
    void theScriptWritesEverySecretAndNoneTwice(@TempDir Path checkout) throws IOException, InterruptedException {
        Path script =
                Files.createDirectories(checkout.resolve("a b/deploy/compose")).resolve("secrets");
        Files.copy(ROOT.resolve("deploy/compose/secrets"), script, StandardCopyOption.COPY_ATTRIBUTES);
        Path file = Files.writeString(checkout.resolve("a b/.env"), "BIDLAKE_PSEUDONYM_KEY=the-key-of-the-user");

        assertThat(new ProcessBuilder(script.toString()).start().waitFor()).isZero();
        String first = Files.readString(file);
        assertThat(new ProcessBuilder(script.toString()).start().waitFor()).isZero();

        assertThat(file).hasContent(first);
        assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(file)))
                .isEqualTo("rw-------");
        Map<String, String> secrets = new TreeMap<>(Profile.load(file).settings());
        assertThat(secrets.keySet())
                .hasSameElementsAs(Stream.concat(
                                found("\\$\\{(\\w+)(?!\\w|:-)", SERVICES.toString()).stream(),
                                COMPOSE.path("secrets").findValuesAsText("environment").stream())
                        .toList());
        assertThat(secrets.remove("BIDLAKE_PSEUDONYM_KEY")).isEqualTo("the-key-of-the-user");
        assertThat(secrets.values()).doesNotHaveDuplicates().allMatch(secret -> secret.matches("\\w{40,}"));
    }

    @Test
    void noVariableHoldsASecretItself() {
        assertThat(SERVICES.findValues("environment").stream().flatMap(JsonNode::propertyStream))
                .filteredOn(variable -> variable.getKey().matches("(?i).*(password|secret|secret_\\w*key|signing_key)"))
                .isNotEmpty()
                .allSatisfy(variable -> assertThat(variable.getValue().asText()).startsWith("${BIDLAKE_"));
    }

    @Test
    void everyPlaceholderHasItsVariable() {
        List<ConnectorFile> connectors =
                ConnectorFile.readAll(List.of(ROOT.resolve("connectors"), ROOT.resolve("connectors/optional")));
        assertThat(connectors).isNotEmpty().allSatisfy(file -> {
            Map<String, String> deployed = new Overlay(PROFILE).over(file).config();
            assertThat(deployed.entrySet()).noneMatch(option -> Secrets.isLiteral(option.getKey(), option.getValue()));
            for (String service : List.of("connect", "apply")) {
                assertThat(variablesOf(service)).containsAll(placeholders(deployed.toString()));
            }
        });
        for (String service : List.of("api", "monitor")) {
            assertThat(variablesOf(service))
                    .containsAll(placeholders(PROFILE.settings().toString()));
        }
        assertThat(variablesOf("trino")).containsAll(placeholders(text("deploy/compose/trino/iceberg.properties")));
        assertThat(variablesOf("superset"))
                .containsAll(found("os\\.environ\\[.(\\w+)", text("deploy/superset/provision.py")));
    }

    @Test
    void theCommandTakesEveryCommandLine() {
        assertThat(SERVICES.propertyStream().map(Map.Entry::getKey))
                .filteredOn(service ->
                        SERVICES.path(service).at("/build/target").asText().equals("cli"))
                .hasSize(5)
                .allSatisfy(service -> {
                    var parsed = Bidlake.commandLine(new Bidlake())
                            .parseArgs(command(service).toArray(String[]::new))
                            .subcommand();
                    if (service.equals("monitor")) {
                        Bidlake.commandLine(new Bidlake())
                                .parseArgs(Stream.concat(
                                                Stream.of("maintain"),
                                                parsed.matchedPositionals().get(0).originalStringValues().stream())
                                        .toArray(String[]::new));
                    }
                    assertThat(onHost(
                                    service,
                                    SERVICES.path(service)
                                            .at("/environment/BIDLAKE_PROFILE")
                                            .asText()))
                            .endsWith("deploy/compose/profile.properties");
                });
        assertThat(command("api"))
                .containsSequence(
                        "--tokens",
                        "/run/secrets/" + SERVICES.at("/api/secrets/0").asText());
    }

    @Test
    void theCollectorHasItsKeyAndAVolumeButNoSecretOfTheLake() {
        assertThat(variablesOf("collector")).containsOnly("BIDLAKE_PROFILE", "BIDLAKE_JAVA_OPTS");
        assertThat(PROFILE.get("collector.keys"))
                .isEqualTo("/run/secrets/" + SERVICES.at("/collector/secrets/0").asText());
        assertThat(command("collector")).containsSequence("--spool", "/var/lib/bidlake/spool");
        assertThat(strings(SERVICES.at("/collector/volumes"))).contains("spool:/var/lib/bidlake");
    }

    @Test
    void theJobTakesItsCommandLineAndTheBrokerItsTimeout() {
        List<String> words = command("job");
        assertThat(words).startsWith("standalone-job", "--job-classname", mainClassOfJob());

        JobSettings job = JobOptions.parse(
                        words.stream().skip(3).map(word -> onHost("job", word)).toArray(String[]::new))
                .orElseThrow();

        assertThat(Stream.of(job.files().rules(), job.files().budgets()))
                .allSatisfy(file -> assertThat(Path.of(requireNonNull(file))).isRegularFile());
        // The job waits for the user to supply them.
        assertThat(job.files().rates()).endsWith("/config/rates.csv");
        assertThat(job.output().transactionTimeout().toMillis())
                .isLessThanOrEqualTo(Long.parseLong(
                        properties("deploy/compose/kafka.properties").get("transaction.max.timeout.ms")));
    }

    @Test
    void flinkKeepsItsStateAsTheLocalOneDoesAndOnAVolume() throws IOException {
        String settings = SERVICES.at("/job/environment/FLINK_PROPERTIES").asText();
        JsonNode flink = new YAMLMapper().readTree(settings);

        assertKeepsStateAsLocally(flink);
        assertThat(settings).doesNotContain("#");
        assertThat(flink.path("high-availability.type").asText()).isEqualTo("zookeeper");
        assertThat(found("file://(/\\S+)/\\w+", settings)).hasSize(3).allSatisfy(folder -> {
            assertThat(strings(SERVICES.at("/job/volumes"))).contains("flink:" + folder);
            assertThat(strings(SERVICES.at("/taskmanager/volumes"))).contains("flink:" + folder);
        });
    }

    @Test
    void theBrokerAndTheWorkerHaveTheLocalSettingsThatMatter() {
        assertHasLocalSettings("kafka.properties", "transaction.", "offsets.");
        assertHasLocalSettings("connect.properties", "config.", "offset.", "consumer.", "plugin.discovery");
        assertThat(onHost("connect", command("connect").get(0))).endsWith("deploy/compose/connect.properties");
    }

    private static void assertHasLocalSettings(String file, String... prefixes) {
        for (String prefix : prefixes) {
            assertThat(properties("deploy/compose/" + file).asWritten(prefix))
                    .as(prefix)
                    .isNotEmpty()
                    .containsAllEntriesOf(properties(TEMPLATES + file).asWritten(prefix));
        }
    }

    @Test
    void grafanaHasTheDashboardsDataSource() throws IOException {
        JsonNode dashboard = new YAMLMapper().readTree(text("deploy/grafana/pipeline.json"));

        assertThat(dashboard.findValues("datasource").stream()
                        .map(source -> source.path("uid").asText()))
                .isNotEmpty()
                .isSubsetOf(found("uid: (\\S+)", text("deploy/compose/grafana/datasources.yml")));
        assertThat(onHost(
                        "grafana",
                        found("path: (\\S+)", text("deploy/compose/grafana/dashboards.yml"))
                                .get(0)))
                .endsWith("deploy/grafana");
    }

    static void assertKeepsStateAsLocally(JsonNode flink) {
        assertThat(text(TEMPLATES + "config.yaml").lines())
                .filteredOn(line -> line.startsWith("state.") || line.startsWith("restart-strategy."))
                .isNotEmpty()
                .allSatisfy(line -> {
                    String key = line.replaceFirst(":.*", "");
                    JsonNode value = flink.path(key);
                    assertThat(key + ": " + (value.isArray() ? strings(value) : value.asText()))
                            .isEqualTo(line);
                });
    }

    /** With the defaults of its variables. */
    private static List<String> command(String service) {
        JsonNode command = SERVICES.path(service).path("command");
        String line = command.isArray() ? String.join(" ", strings(command)) : command.asText();
        return List.of(line.replaceAll("\\$\\{\\w+:-([^}]*)}", "$1").split("\\s+"));
    }

    /** Where a path of the service's container is in the checkout. Any other word stays as it is. */
    private static String onHost(String service, String word) {
        Optional<String> mounted = strings(SERVICES.path(service).path("volumes")).stream()
                .map(mount -> mount.split(":", -1))
                .filter(mount -> word.equals(mount[1]) || word.startsWith(mount[1] + "/"))
                .map(mount -> ROOT.resolve(mount[0]) + word.substring(mount[1].length()))
                .findFirst();
        return mounted.orElse(word);
    }

    private static Stream<String> ofAllServices(String list) {
        return SERVICES.valueStream().flatMap(service -> strings(service.path(list)).stream());
    }

    private static List<String> variablesOf(String service) {
        return SERVICES.path(service)
                .path("environment")
                .propertyStream()
                .map(Map.Entry::getKey)
                .toList();
    }

    static List<String> placeholders(String text) {
        return found("(?i)\\$\\{env:(\\w+)}", text);
    }

    static String mainClassOfJob() {
        return found("<mainClass>(.*)<", text("enrich-job/pom.xml")).get(0);
    }

    static String version(String of) {
        return found("<" + of + "\\.version>(.*)<", text("pom.xml")).get(0);
    }

    static List<String> strings(JsonNode list) {
        return list.valueStream().map(JsonNode::asText).toList();
    }

    static List<String> found(String pattern, String text) {
        return Pattern.compile(pattern)
                .matcher(text)
                .results()
                .map(match -> match.group(1))
                .toList();
    }

    static Profile properties(String file) {
        return Profile.load(ROOT.resolve(file));
    }

    static String text(String file) {
        return TextFiles.read(ROOT.resolve(file));
    }
}
