package io.bidlake.provision;

import static org.assertj.core.api.Assertions.assertThat;

import io.bidlake.local.registry.RegistryServer;
import io.bidlake.schemas.RawTopic;
import io.bidlake.schemas.registry.RegistryClient;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import org.apache.avro.Schema;
import org.apache.avro.SchemaBuilder;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SchemaChangesTest {
    @Test
    void leavesARawSubjectThatProducersHaveMadeTheirOwn(@TempDir Path folder) throws IOException {
        try (RegistryServer server = new RegistryServer(folder, 0)) {
            RegistryClient registry = RegistryClient.failingFast(Map.of("schema.registry.url", server.url()));
            Schema theirs = SchemaBuilder.record("com.example.Tap")
                    .fields()
                    .requiredLong("click_id")
                    .endRecord();
            registry.register("clicks-value", theirs);

            SchemaChanges.of(registry).forEach(change -> change.action().run());

            assertThat(registry.versions("clicks-value")).containsExactly(theirs);
            assertThat(registry.compatibility("clicks-value")).isEmpty();
            assertThat(registry.versions("impressions-value")).containsExactly(RawTopic.IMPRESSIONS.schema());
            assertThat(SchemaChanges.of(registry)).isEmpty();
        }
    }
}
