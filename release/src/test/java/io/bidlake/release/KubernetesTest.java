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
import io.bidlake.job.JobOptions;
import io.bidlake.job.JobSettings;
import io.bidlake.provision.connector.Overlay;
import io.bidlake.services.connect.ConnectorFile;
import io.bidlake.settings.Profile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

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

    private static JsonNode manifest(String file, String kind) throws IOException {
        try (MappingIterator<JsonNode> documents =
                new YAMLMapper().readerFor(JsonNode.class).readValues(text("deploy/kubernetes/" + file))) {
            return documents.readAll().stream()
                    .filter(document -> document.path("kind").asText().equals(kind))
                    .findFirst()
                    .orElseThrow();
        }
    }
}
