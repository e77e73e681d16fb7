package io.bidlake.release;

import static io.bidlake.release.ComposeTest.ROOT;
import static io.bidlake.release.ComposeTest.TEMPLATES;
import static io.bidlake.release.ComposeTest.assertKeepsStateAsLocally;
import static io.bidlake.release.ComposeTest.found;
import static io.bidlake.release.ComposeTest.mainClassOfJob;
import static io.bidlake.release.ComposeTest.placeholders;
import static io.bidlake.release.ComposeTest.properties;
import static io.bidlake.release.ComposeTest.strings;
import static io.bidlake.release.ComposeTest.text;
import static io.bidlake.release.ComposeTest.version;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.MappingIterator;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import io.bidlake.cli.Bidlake;
import io.bidlake.job.JobOptions;
import io.bidlake.job.JobSettings;
import io.bidlake.local.Service;
import io.bidlake.provision.connector.Overlay;
import io.bidlake.services.ProfileKeys;
import io.bidlake.services.connect.ConnectorFile;
import io.bidlake.services.connect.Secrets;
import io.bidlake.settings.Profile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.StreamSupport;
import org.apache.iceberg.aws.s3.S3FileIOProperties;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import picocli.CommandLine.Model.CommandSpec;

/** Holds the manifests to the code, which takes no cluster. */
class KubernetesTest {
    private static final String DOCKERFILE = text("deploy/kubernetes/Dockerfile");

    @Test
    void theJobTakesItsArgumentsAndItsProfile(@TempDir Path folder) throws IOException {
        JsonNode spec = manifest("job.yml", "FlinkDeployment").path("spec");
        JsonNode container = spec.at("/podTemplate/spec/containers/0");
        String profile =
                manifest("job.yml", "ConfigMap").at("/data/profile.properties").asText();
        Files.writeString(folder.resolve("profile.properties"), profile.replace("${env:", "{"));
        List<String> mounts = container.findValuesAsText("mountPath");

        JobSettings job = JobOptions.parse(strings(spec.at("/job/args")).stream()
                        .map(argument -> argument.replace(mounts.get(0), folder.toString()))
                        .toArray(String[]::new))
                .orElseThrow();

        assertThat(job.files().rules()).isEqualTo(mounts.get(1) + "/content-rules.json");
        assertThat(placeholders(profile)).isNotEmpty().isSubsetOf(names(container.path("env")));
        assertThat(spec.at("/job/entryClass").asText()).isEqualTo(mainClassOfJob());
        assertThat(found("COPY bidlake-job.jar (\\S+)", DOCKERFILE))
                .containsExactly(spec.at("/job/jarURI").asText().replace("local://", ""));
    }

    @Test
    void theJobKeepsItsState() throws IOException {
        JsonNode spec = manifest("job.yml", "FlinkDeployment").path("spec");
        JsonNode flink = spec.path("flinkConfiguration");

        assertKeepsStateAsLocally(flink);
        assertThat(spec.at("/job/upgradeMode").asText()).isIn("last-state", "savepoint");
        // A savepoint of the local job restores only with the same number.
        assertThat(found("MAX_PARALLELISM, (\\d+)", text("enrich-job/src/main/java/io/bidlake/job/EnrichJob.java")))
                .containsExactly(flink.path("pipeline.max-parallelism").asText());
    }

    @Test
    void theWorkersFillTheConnectorsPlaceholders() throws IOException {
        JsonNode spec = manifest("connect.yml", "KafkaConnect").path("spec");
        Profile local = properties(TEMPLATES + "connect.properties");
        Overlay overlay = new Overlay(new Profile(Map.of(Profile.REGISTRY_URL, "http://registry:8081")));

        assertThat(local.settings().keySet())
                .filteredOn(key -> key.startsWith("config.providers") || key.startsWith("offset.flush."))
                .isNotEmpty()
                .allSatisfy(key ->
                        assertThat(spec.path("config").path(key).asText()).isEqualTo(local.get(key)));
        assertThat(ConnectorFile.readAll(List.of(ROOT.resolve("connectors"))).stream()
                        .flatMap(
                                file -> placeholders(overlay.over(file).config().toString()).stream()))
                .isNotEmpty()
                .isSubsetOf(names(spec.at("/template/connectContainer/env")));
    }

    @Test
    void theWorkersHaveRoomToStageUploads() throws IOException {
        JsonNode spec = manifest("connect.yml", "KafkaConnect").path("spec");
        long folder = gibibytes(spec.at("/template/pod/tmpDirSizeLimit"));
        int sinks = ConnectorFile.readAll(List.of(ROOT.resolve("connectors"))).size();

        // One worker may have all sinks, each with two days open, and a part both in writing and in upload.
        assertThat(folder << 30).isGreaterThanOrEqualTo(4L * sinks * S3FileIOProperties.MULTIPART_SIZE_DEFAULT);
        assertThat(gibibytes(spec.at("/resources/limits/memory")))
                .as("the folder is in memory")
                .isGreaterThan(folder + gibibytes(spec.at("/jvmOptions/-Xmx")));
    }

    @ParameterizedTest
    @EnumSource(names = {"MONITOR", "API"})
    void aCommandListensWhereItsProbesAndItsServiceLook(Service command) throws IOException {
        JsonNode container = container(command);
        CommandSpec parsed = parse(strings(container.path("args")));
        JsonNode service = ofCommand(command, "Service").path("spec");
        JsonNode port = container.at("/ports/0");

        assertThat(parsed.name()).isEqualTo(command.label());
        assertThat(parsed.findOption("--host").<String>getValue()).isEqualTo("0.0.0.0");
        assertThat(parsed.findOption("--port").<Integer>getValue())
                .isEqualTo(port.path("containerPort").asInt());
        assertThat(service.at("/ports/0/targetPort")).isEqualTo(port.path("name"));
        assertThat(ofCommand(command, "Deployment").at("/spec/template/metadata/labels"))
                .isEqualTo(service.path("selector"));
        assertThat(container.findValues("httpGet")).hasSize(3).allSatisfy(probe -> {
            assertThat(probe.path("port")).isEqualTo(port.path("name"));
            assertThat(text(
                            command == Service.API
                                    ? "metrics-api/src/main/resources/openapi.json"
                                    : "operations/watch/src/main/java/io/bidlake/watch/Monitor.java"))
                    .contains(probe.path("path").toString());
        });
        assertThat(found(" AS (\\w+)", DOCKERFILE))
                .containsAll(found("/bidlake-(\\w+):", container.path("image").asText()));
    }

    @ParameterizedTest
    @EnumSource(names = {"MONITOR", "API"})
    void aCommandHasItsProfileAndItsSecrets(Service command, @TempDir Path folder) throws IOException {
        JsonNode container = container(command);
        JsonNode files = manifest("commands.yml", "ConfigMap");
        String written = files.at("/data/profile.properties").asText();
        Profile profile = ProfileKeys.load(Files.writeString(folder.resolve("profile"), written));

        assertThat(profile.settings().entrySet()).noneMatch(each -> Secrets.isLiteral(each.getKey(), each.getValue()));
        assertThat(container.path("env"))
                .filteredOn(variable -> variable.at("/valueFrom/secretKeyRef").isObject())
                .map(variable -> variable.path("name").asText())
                .containsAll(placeholders(written));
        assertThat(container.path("env"))
                .filteredOn(variable -> variable.has("value"))
                .map(variable -> variable.path("name").asText() + "="
                        + variable.path("value").asText())
                .containsExactly("BIDLAKE_PROFILE="
                        + mountOf(command, files.at("/metadata/name").asText()) + "/profile.properties");
        assertThat(profile.get("connect.url"))
                .contains(manifest("connect.yml", "KafkaConnect")
                                .at("/metadata/name")
                                .asText() + "-connect-api:");
        assertThat(profile.get("job.url"))
                .contains(manifest("job.yml", "FlinkDeployment")
                                .at("/metadata/name")
                                .asText() + "-rest:");
        // Apply lays this profile over the connectors.
        assertThat(names(manifest("connect.yml", "KafkaConnect").at("/spec/template/connectContainer/env")))
                .containsAll(placeholders(written));
    }

    @Test
    void oneMonitorDoesTheUpkeepWithTheJobsRates() throws IOException {
        CommandSpec monitor = parse(strings(container(Service.MONITOR).path("args")));
        List<String> upkeep = new ArrayList<>(List.of("maintain"));
        upkeep.addAll(monitor.positionalParameters().get(0).originalStringValues());
        String rates = found("job.rates=(\\S+)", text("deploy/kubernetes/commands.yml"))
                .get(0);

        assertThat(parse(upkeep).findOption("--every").<Duration>getValue()).isPositive();
        assertThat(ofCommand(Service.MONITOR, "Deployment").at("/spec/replicas").asInt())
                .isOne();
        assertThat(rates).startsWith(mountOf(Service.MONITOR, "bidlake-config") + "/");
        assertThat(strings(manifest("job.yml", "FlinkDeployment").at("/spec/job/args")))
                .contains("--rates=" + rates);
    }

    @Test
    void theApiHasItsTokensFromASecret() throws IOException {
        assertThat(parse(strings(container(Service.API).path("args")))
                        .findOption("--tokens")
                        .<Path>getValue())
                .hasParentRaw(Path.of(mountOf(Service.API, "bidlake-api-tokens")));
        assertThat(ofCommand(Service.API, "Deployment").findValuesAsText("secretName"))
                .containsExactly("bidlake-api-tokens");
    }

    @Test
    void theCollectorHasItsKeysAndALastingSpoolButNothingOfTheLake(@TempDir Path folder) throws IOException {
        JsonNode spec = manifest("collector.yml", "StatefulSet").path("spec");
        JsonNode container = spec.at("/template/spec/containers/0");
        CommandSpec command = parse(strings(container.path("args")));
        String written = manifest("collector.yml", "ConfigMap")
                .at("/data/profile.properties")
                .asText();
        Profile profile = ProfileKeys.load(Files.writeString(folder.resolve("profile"), written));
        JsonNode claimed = first(
                container.path("volumeMounts"),
                mount -> mount.path("name").equals(spec.at("/volumeClaimTemplates/0/metadata/name")));

        assertThat(command.findOption("--port").<Integer>getValue())
                .isEqualTo(container.at("/ports/0/containerPort").asInt());
        assertThat(command.findOption("--spool").<Path>getValue())
                .hasParentRaw(Path.of(claimed.path("mountPath").asText()));
        assertThat(profile.settings().keySet()).allMatch(key -> key.matches("(kafka|collector)\\..*"));
        assertThat(placeholders(written)).isSubsetOf(names(container.path("env")));
        assertThat(container.findValuesAsText("mountPath"))
                .contains(
                        Path.of(profile.get("collector.keys")).getParent().toString(),
                        Path.of(profile.get("collector.exchanges")).getParent().toString());
    }

    @Test
    void versionsAreThoseThatTheTestsRunOn() throws IOException {
        assertThat(found("FROM flink:(\\S+)-java17", DOCKERFILE)).containsExactly(version("flink"));
        assertThat(manifest("job.yml", "FlinkDeployment")
                        .at("/spec/flinkVersion")
                        .asText())
                .isEqualTo(version("flink").replaceFirst("(\\d+)\\.(\\d+).*", "v$1_$2"));
        assertThat(found("strimzi/kafka:\\S+-kafka-(\\S+)", DOCKERFILE)).containsExactly(version("kafka"));
        assertThat(manifest("connect.yml", "KafkaConnect").at("/spec/version").asText())
                .isEqualTo(version("kafka"));
    }

    private static List<String> names(JsonNode variables) {
        return variables
                .valueStream()
                .map(variable -> variable.path("name").asText())
                .toList();
    }

    private static long gibibytes(JsonNode size) {
        assertThat(size.asText()).matches("\\d+(Gi|g)");
        return Long.parseLong(size.asText().replaceAll("\\D", ""));
    }

    private static CommandSpec parse(List<String> arguments) {
        return Bidlake.commandLine(new Bidlake())
                .parseArgs(arguments.toArray(String[]::new))
                .subcommand()
                .commandSpec();
    }

    /** Where the command's container has that config map or secret. */
    private static String mountOf(Service command, String source) throws IOException {
        JsonNode volume = first(
                ofCommand(command, "Deployment").at("/spec/template/spec/volumes"),
                each -> each.at("/configMap/name")
                        .asText(each.at("/secret/secretName").asText())
                        .equals(source));
        return first(
                        container(command).path("volumeMounts"),
                        each -> each.path("name").equals(volume.path("name")))
                .path("mountPath")
                .asText();
    }

    private static JsonNode container(Service command) throws IOException {
        return ofCommand(command, "Deployment").at("/spec/template/spec/containers/0");
    }

    private static JsonNode ofCommand(Service command, String kind) throws IOException {
        return first(
                manifests("commands.yml", kind),
                each -> each.at("/metadata/name").asText().equals("bidlake-" + command.label()));
    }

    private static JsonNode first(Iterable<JsonNode> nodes, Predicate<JsonNode> wanted) {
        return StreamSupport.stream(nodes.spliterator(), false)
                .filter(wanted)
                .findFirst()
                .orElseThrow();
    }

    private static JsonNode manifest(String file, String kind) throws IOException {
        return manifests(file, kind).get(0);
    }

    private static List<JsonNode> manifests(String file, String kind) throws IOException {
        try (MappingIterator<JsonNode> documents =
                new YAMLMapper().readerFor(JsonNode.class).readValues(text("deploy/kubernetes/" + file))) {
            return documents.readAll().stream()
                    .filter(document -> document.path("kind").asText().equals(kind))
                    .toList();
        }
    }
}
