package io.bidlake.api.http;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import io.bidlake.api.Json;
import io.bidlake.schemas.TextFiles;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;

/** The API's description, from which the service takes its routes, their parameters and who may call them. */
public final class OpenApi {
    /** Who may call an operation, once there are tokens. */
    public enum Audience {
        ANYONE,
        ADVERTISERS,
        OPERATORS
    }

    public record Operation(String id, String method, String path, Audience audience, Set<String> parameters) {}

    private OpenApi() {}

    public static String text() {
        try {
            return TextFiles.read(requireNonNull(OpenApi.class.getResourceAsStream("/openapi.json")), "openapi.json");
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public static List<Operation> operations() {
        JsonNode document;
        try {
            document = Json.MAPPER.readTree(text());
        } catch (JsonProcessingException e) {
            throw new UncheckedIOException(e);
        }
        List<Operation> operations = new ArrayList<>();
        document.path("paths")
                .forEachEntry((path, methods) ->
                        methods.forEachEntry((method, operation) -> operations.add(new Operation(
                                operation.path("operationId").asText(),
                                method.toUpperCase(Locale.ROOT),
                                path,
                                Audience.valueOf(operation.path("x-audience").asText()),
                                operation
                                        .path("parameters")
                                        .valueStream()
                                        .map(parameter -> parameter.has("$ref")
                                                ? document.at(parameter
                                                        .path("$ref")
                                                        .asText()
                                                        .substring(1))
                                                : parameter)
                                        .filter(parameter ->
                                                parameter.path("in").asText().equals("query"))
                                        .map(parameter -> parameter.path("name").asText())
                                        .collect(Collectors.toCollection(TreeSet::new))))));
        return operations;
    }
}
