package io.bidlake.e2e;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** The routes, parameters, fields and enum values of an OpenAPI document, however it shares them among components. */
final class OpenApiNames {
    private final JsonNode document;
    private final List<String> names = new ArrayList<>();

    private OpenApiNames(JsonNode document) {
        this.document = document;
    }

    static Stream<String> of(JsonNode document) {
        OpenApiNames api = new OpenApiNames(document);
        document.path("paths")
                .forEachEntry((path, methods) ->
                        methods.forEachEntry((method, operation) -> api.addRoute(method + " " + path, operation)));
        return api.names.stream();
    }

    private void addRoute(String route, JsonNode operation) {
        names.add(route);
        for (JsonNode each : operation.path("parameters")) {
            JsonNode parameter = resolved(each);
            addSchema(
                    route + " " + parameter.path("in").asText() + " "
                            + parameter.path("name").asText(),
                    parameter.path("schema"));
        }
        addBody(route + " request", operation.path("requestBody"));
        operation.path("responses").forEachEntry((status, response) -> addBody(route + " " + status, response));
    }

    private void addBody(String name, JsonNode body) {
        resolved(body)
                .path("content")
                .forEachEntry((type, content) -> addSchema(name + " " + type + " ", content.path("schema")));
    }

    private void addSchema(String name, JsonNode node) {
        JsonNode schema = resolved(node);
        names.add(name);
        schema.path("enum").forEach(value -> names.add(name + "=" + value.asText()));
        schema.path("properties").forEachEntry((field, type) -> addSchema(name + "." + field, type));
        if (schema.has("items")) {
            addSchema(name + "[]", schema.path("items"));
        }
        Stream.of("oneOf", "anyOf", "allOf")
                .flatMap(choice -> schema.path(choice).valueStream())
                .forEach(branch -> addSchema(name, branch));
    }

    private JsonNode resolved(JsonNode node) {
        return node.has("$ref")
                ? resolved(document.requiredAt(node.path("$ref").asText().substring(1)))
                : node;
    }
}
