package io.bidlake.provision;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpServer;
import io.bidlake.local.registry.RegistryServer;
import io.bidlake.schemas.RawTopic;
import io.bidlake.schemas.registry.RegistryClient;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.Map;
import org.apache.avro.Schema;
import org.apache.avro.SchemaBuilder;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SchemaChangesTest {
    @ParameterizedTest
    @ValueSource(strings = {"JSON", "PROTOBUF"})
    void leavesARawSubjectOfAnotherFormat(String type) throws IOException {
        // The local registry takes no JSON Schema.
        HttpServer server = HttpServer.create(new InetSocketAddress("127.0.0.1", 0), 0);
        server.createContext("/", exchange -> {
            try (exchange) {
                String path = exchange.getRequestURI().getPath();
                String body = switch (path) {
                    case "/subjects/clicks-value/versions" -> "[1]";
                    case "/subjects/clicks-value/versions/1" -> "{'schemaType':'" + type + "','schema':'{}'}";
                    default -> "{'error_code':40401}";
                };
                exchange.sendResponseHeaders(body.contains("error_code") ? 404 : 200, 0);
                exchange.getResponseBody().write(body.replace('\'', '"').getBytes(UTF_8));
            }
        });
        server.start();
        try {
            assertThat(SchemaChanges.of(RegistryClient.failingFast(Map.of(
                            "schema.registry.url",
                            "http://127.0.0.1:" + server.getAddress().getPort()))))
                    .extracting(Change::description)
                    .contains("register schema impressions-value")
                    .doesNotContain("register schema clicks-value");
        } finally {
            server.stop(0);
        }
    }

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
