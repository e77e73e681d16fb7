package io.bidlake.settings;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ProfileTest {
    @Test
    void fillsPlaceholdersFromVariablesAndFiles(@TempDir Path folder) throws IOException {
        Path secrets = Files.writeString(folder.resolve("secrets"), "password=pa$1\\\\s");
        Profile profile = new Profile(Map.of(
                "kafka.a",
                "<${env:PATH}>",
                "kafka.b",
                "me:${file:" + secrets + ":password}",
                "kafka.c",
                "${vault:x:y}"));

        assertThat(profile.section("kafka."))
                .isEqualTo(Map.of("a", "<" + System.getenv("PATH") + ">", "b", "me:pa$1\\s", "c", "${vault:x:y}"));
    }

    @Test
    void aMissingValueFailsOnlyWhoeverAsksForIt() {
        Profile profile = new Profile(Map.of(
                "kafka.a",
                "1",
                "catalog.credential",
                "id:${env:BIDLAKE_NO_SUCH}",
                "catalog.token",
                "${file:/no/such:key}"));

        assertThat(profile.kafka()).containsEntry("a", "1");
        assertThatThrownBy(() -> profile.get("catalog.credential"))
                .hasMessage("The profile's catalog.credential takes ${env:BIDLAKE_NO_SUCH}, which is not set");
        assertThatThrownBy(() -> profile.get("catalog.token")).hasMessageEndingWith("which cannot be read");
    }
}
