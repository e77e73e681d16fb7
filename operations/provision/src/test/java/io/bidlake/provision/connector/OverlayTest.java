package io.bidlake.provision.connector;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.bidlake.services.ProfileKeys;
import io.bidlake.services.connect.ConnectorFile;
import io.bidlake.settings.Profile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class OverlayTest {
    private static final Path PROFILES = Path.of("../../deploy/profiles");
    private static final ConnectorFile CLICKS = ConnectorFile.read(Path.of("../../connectors/clicks.json"));

    static List<Path> shippedProfiles() throws IOException {
        try (Stream<Path> files = Files.list(PROFILES)) {
            return files.toList();
        }
    }

    private static Map<String, String> clicksWith(Profile profile) {
        return new Overlay(profile).over(CLICKS).config();
    }

    @ParameterizedTest
    @MethodSource("shippedProfiles")
    void aShippedProfileGivesSoundConnectors(Path profile) {
        ConnectorFile connector = new Overlay(ProfileKeys.load(profile)).over(CLICKS);

        DryRun run = DryRun.of(connector, Map.of(), RecordSource.of(subject -> List.of()));

        assertThat(run.faults()).isEmpty();
        assertThat(run.tables()).hasSize(1);
        assertThat(connector.config().values())
                .noneMatch(value -> value.matches(".*BIDLAKE_(CATALOG_URI|REGISTRY_URL).*"));
    }

    @Test
    void placeholdersAreLeftForTheWorker() {
        assertThat(clicksWith(Profile.load(PROFILES.resolve("secured.properties"))))
                .containsEntry("iceberg.catalog.credential", "bidlake:${env:BIDLAKE_CATALOG_SECRET}")
                .containsEntry("value.converter.basic.auth.user.info", "bidlake:${env:BIDLAKE_REGISTRY_PASSWORD}")
                .containsEntry("iceberg.kafka.security.protocol", "SASL_SSL");
    }

    @Test
    void glueHasNoAddress() {
        assertThat(clicksWith(Profile.load(PROFILES.resolve("glue.properties"))))
                .containsEntry("iceberg.catalog.type", "glue")
                .doesNotContainKey("iceberg.catalog.uri");
    }

    @Test
    void theWorkersCanHaveSettingsOfTheirOwn() {
        Profile profile = new Profile(Map.of(
                "catalog.uri", "http://127.0.0.1:8181",
                "catalog.token", "only-for-the-command",
                "connector.iceberg.catalog.uri", "http://catalog:8181",
                "connector.iceberg.catalog.token", ""));

        assertThat(clicksWith(profile))
                .containsEntry("iceberg.catalog.uri", "http://catalog:8181")
                .doesNotContainKey("iceberg.catalog.token");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            catalog.credential | id:hunter2
            catalog.s3.secret-access-key | hunter2
            catalog.header.X-Api-Key | hunter2
            catalog.adls.sas-token.account | hunter2
            kafka.sasl.jaas.config | Module required username="${env:USER}" password="hunter2";
            kafka.sasl.jaas.config | Module required clientSecret="hunter2";
            registry.schema.registry.url | https://me:hunter2@${env:HOST}
            """)
    void aSecretNeverGoesIntoAConnector(String key, String value) {
        assertThatThrownBy(() -> clicksWith(new Profile(Map.of(key, value))))
                .hasMessageContaining(key)
                .hasMessageNotContaining("hunter2");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            kafka.sasl.jaas.config | software.amazon.msk.auth.iam.IAMLoginModule required;
            kafka.sasl.oauthbearer.token.endpoint.url | https://login.example.com/token
            catalog.client.credentials-provider | com.example.Provider
            registry.schema.registry.url | https://me:${env:BIDLAKE_PASSWORD}@registry.example.com
            """)
    void whatOnlyPointsAtASecretDoes(String key, String value) {
        assertThat(clicksWith(new Profile(Map.of(key, value)))).containsValue(value);
    }

    @Test
    void aMisspeltKeyIsRefused(@TempDir Path folder) throws IOException {
        Path file = Files.writeString(folder.resolve("profile"), "catalogue.uri=http://127.0.0.1:1");

        assertThatThrownBy(() -> ProfileKeys.load(file)).hasMessageContaining("nothing reads catalogue.uri");
    }
}
