package io.bidlake.api.http;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import io.bidlake.settings.PartyType;
import io.bidlake.settings.PlainJson;
import io.bidlake.settings.TextFiles;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;

/** The API's description, from which the service takes its routes, their parameters and who may call them. */
public final class OpenApi {
    /** Who may call an operation, once there are tokens. */
    public enum Audience {
        ANYONE,
        PARTIES,
        ADVERTISERS,
        PUBLISHERS,
        OPERATORS;

        /** Operators are always admitted. */
        boolean admits(PartyType party) {
            return this == PARTIES || this == (party == PartyType.ADVERTISER ? ADVERTISERS : PUBLISHERS);
        }
    }

    public record Operation(String id, String method, String path, Audience audience, Set<String> parameters) {}

    private static final String TEXT = read();

    private OpenApi() {}

    private static String read() {
        try {
            return TextFiles.read(requireNonNull(OpenApi.class.getResourceAsStream("/openapi.json")), "openapi.json");
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public static String text() {
        return TEXT;
    }

    public static List<Operation> operations() {
        JsonNode document;
        try {
            document = PlainJson.MAPPER.readTree(TEXT);
        } catch (JsonProcessingException e) {
            throw new UncheckedIOException(e);
        }
        List<Operation> operations = new ArrayList<>();
        for (Map.Entry<String, JsonNode> path : document.path("paths").properties()) {
            path.getValue()
                    .forEachEntry((method, operation) -> operations.add(new Operation(
                            operation.path("operationId").asText(),
                            method.toUpperCase(Locale.ROOT),
                            path.getKey(),
                            Audience.valueOf(operation.path("x-audience").asText()),
                            queryParameters(operation, document))));
        }
        return operations;
    }

    private static Set<String> queryParameters(JsonNode operation, JsonNode document) {
        Set<String> names = new TreeSet<>();
        for (JsonNode listed : operation.path("parameters")) {
            JsonNode parameter = listed.has("$ref")
                    ? document.at(listed.path("$ref").asText().substring(1))
                    : listed;
            if (parameter.path("in").asText().equals("query")) {
                names.add(parameter.path("name").asText());
            }
        }
        return names;
    }
}
