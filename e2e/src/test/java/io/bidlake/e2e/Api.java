package io.bidlake.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.networknt.schema.InputFormat;
import com.networknt.schema.SchemaRegistry;
import com.networknt.schema.SpecificationVersion;
import io.bidlake.local.Service;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Collectors;

/** A client of the metrics API that holds every JSON answer against the service's own OpenAPI document. */
record Api(String url, String token) {
    private static final HttpClient HTTP = HttpClient.newHttpClient();
    private static final SchemaRegistry SCHEMAS = SchemaRegistry.withDefaultDialect(SpecificationVersion.DRAFT_2020_12);

    Api(Stack stack) {
        this(stack.url(Service.API), "");
    }

    /** Runs a second service with that file of tokens, and hands over its URL. */
    static void withTokens(Stack stack, String tokens, Consumer<String> questions) {
        int port = stack.port(Service.API) + 1;
        Shell.Running service;
        try {
            service = stack.shell()
                    .startBidlake(
                            "api",
                            "--port",
                            port,
                            "--tokens",
                            Files.writeString(stack.home().resolve("tokens"), tokens));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        try {
            String url = "http://127.0.0.1:" + port;
            Stack.eventually()
                    .untilAsserted(() ->
                            assertThat(new Api(url, "").text("/openapi.json")).isNotEmpty());
            questions.accept(url);
        } finally {
            service.process().destroy();
            service.finish();
        }
    }

    JsonNode get(String path) {
        return checked(path, "get", 200, send(path, HttpRequest.newBuilder()));
    }

    String text(String path) {
        return send(path, HttpRequest.newBuilder()).body();
    }

    /** The JSON has single quotes. */
    JsonNode ingest(String events) {
        String path = "/api/v1/events/ingest";
        return checked(
                path,
                "post",
                202,
                send(
                        path,
                        HttpRequest.newBuilder().POST(HttpRequest.BodyPublishers.ofString(events.replace('\'', '"')))));
    }

    /** Each row of the answer's data in the form of {@link Stack#lines}. */
    List<String> lines(String path) {
        return get(path).path("data").valueStream().map(Api::line).toList();
    }

    /** The same, with only those fields, in the answer's order. */
    List<String> lines(String path, String... fields) {
        return get(path)
                .path("data")
                .valueStream()
                .map(row -> line(((ObjectNode) row).retain(fields)))
                .toList();
    }

    static String line(JsonNode row) {
        return row.valueStream()
                .map(value -> value.isNumber() ? Stack.text(value.decimalValue()) : value.asText())
                .collect(Collectors.joining("|"));
    }

    private JsonNode checked(String path, String method, int status, HttpResponse<String> response) {
        assertThat(response.statusCode()).as(response.body()).isEqualTo(status);
        JsonNode document = Json.parse(text("/openapi.json"));
        String route = path.replaceFirst("\\?.*", "").replaceFirst("/campaigns/[^/]+/", "/campaigns/{id}/");
        ObjectNode schema = (ObjectNode) document.path("paths")
                .path(route)
                .path(method)
                .path("responses")
                .path(Integer.toString(status))
                .path("content")
                .path("application/json")
                .path("schema");
        schema.set("components", document.path("components"));
        assertThat(SCHEMAS.getSchema(schema.toString()).validate(response.body(), InputFormat.JSON))
                .isEmpty();
        return Json.parse(response.body());
    }

    private HttpResponse<String> send(String path, HttpRequest.Builder request) {
        try {
            return HTTP.send(
                    request.uri(URI.create(url + path))
                            .header("Authorization", "Bearer " + (token.isEmpty() ? "none" : token))
                            .build(),
                    HttpResponse.BodyHandlers.ofString());
        } catch (IOException | InterruptedException e) {
            throw new AssertionError(e);
        }
    }
}
