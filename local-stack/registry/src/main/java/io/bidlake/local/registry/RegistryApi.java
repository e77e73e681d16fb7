package io.bidlake.local.registry;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.bidlake.local.registry.Subjects.Version;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.avro.NameValidator;
import org.apache.avro.Schema;

/** The routes of Confluent's REST API that clients and {@code curl} users call. */
final class RegistryApi {
    private static final ObjectMapper JSON = new ObjectMapper();

    /** A request, with its path split and decoded. */
    record Call(String method, List<String> path, String query, JsonNode body) {
        boolean has(String flag) {
            return List.of(query.split("&")).contains(flag + "=true");
        }

        /** Matches a route such as {@code GET subjects _ versions}, where _ is any one segment. */
        boolean is(String route) {
            List<String> parts = List.of(route.split(" "));
            return parts.get(0).equals(method)
                    && parts.size() == path.size() + 1
                    && IntStream.range(0, path.size())
                            .allMatch(index -> parts.get(index + 1).equals("_")
                                    || parts.get(index + 1).equals(path.get(index)));
        }
    }

    private final Subjects subjects;

    RegistryApi(Subjects subjects) {
        this.subjects = subjects;
    }

    synchronized Object answer(Call call) throws IOException {
        return switch (call.path().isEmpty() ? "" : call.path().get(0)) {
            case "" -> Map.of();
            case "schemas" -> schemas(call);
            case "subjects" -> subjects(call);
            case "compatibility" -> compatibility(call);
            case "config" -> config(call);
            default -> {
                if (call.is("GET mode")) {
                    yield Map.of("mode", "READWRITE");
                }
                throw noRoute();
            }
        };
    }

    private Object schemas(Call call) throws IOException {
        if (call.is("GET schemas")) {
            return subjects.all(call.has("deleted")).stream()
                    .map(this::describe)
                    .toList();
        }
        if (call.is("GET schemas types")) {
            return List.of("AVRO", "PROTOBUF");
        }
        if (call.is("GET schemas guids _")) {
            return typed(subjects.schema(call.path().get(2)));
        }
        if (call.path().size() < 3 || !call.path().get(2).matches("-?\\d{1,10}")) {
            throw noRoute();
        }
        int id = (int) Math.max(0, Math.min(Long.parseLong(call.path().get(2)), Integer.MAX_VALUE));
        String schema = subjects.schema(id);
        Stream<Version> uses = subjects.all(call.has("deleted")).stream().filter(version -> version.id() == id);
        if (call.is("GET schemas ids _")) {
            return typed(schema);
        } else if (call.is("GET schemas ids _ schema")) {
            return Subjects.isAvro(schema) ? JSON.readTree(schema) : schema;
        } else if (call.is("GET schemas ids _ subjects")) {
            return uses.map(Version::subject).distinct().toList();
        } else if (call.is("GET schemas ids _ versions")) {
            return uses.map(use -> Map.of("subject", use.subject(), "version", use.version()))
                    .toList();
        }
        throw noRoute();
    }

    private Object subjects(Call call) throws IOException {
        boolean withDeleted = call.has("deleted") || call.has("permanent");
        if (call.is("GET subjects")) {
            return subjects.all(withDeleted).stream()
                    .map(Version::subject)
                    .distinct()
                    .sorted()
                    .toList();
        }
        String subject = call.path().size() > 1 ? call.path().get(1) : "";
        if (call.is("POST subjects _ versions")) {
            int id = subjects.register(subject, schemaOf(call)).id();
            return Map.of("id", id, "guid", subjects.guid(id));
        } else if (call.is("POST subjects _")) {
            return describe(subjects.find(subjects.of(subject, withDeleted), schemaOf(call))
                    .orElseThrow(() -> new ApiError(40403, "Schema not found")));
        } else if (call.is("GET subjects _ versions")) {
            return numbers(subjects.of(subject, withDeleted));
        } else if (call.is("GET subjects _ versions _")) {
            return describe(version(subject, call.path().get(3), withDeleted));
        } else if (call.is("GET subjects _ versions _ schema")) {
            String schema = subjects.schema(
                    version(subject, call.path().get(3), withDeleted).id());
            return Subjects.isAvro(schema) ? JSON.readTree(schema) : schema;
        } else if (call.is("DELETE subjects _")) {
            return delete(subjects.of(subject, withDeleted), call, 40405);
        } else if (call.is("DELETE subjects _ versions _")) {
            return delete(List.of(version(subject, call.path().get(3), withDeleted)), call, 40407)
                    .get(0);
        }
        throw noRoute();
    }

    private List<Integer> delete(List<Version> versions, Call call, int notSoftDeletedCode) throws IOException {
        if (call.has("permanent") && !versions.stream().allMatch(Version::deleted)) {
            throw new ApiError(notSoftDeletedCode, "Delete it without permanent=true first");
        }
        subjects.delete(versions, call.has("permanent"));
        return numbers(versions);
    }

    private Object compatibility(Call call) {
        boolean againstOne = call.is("POST compatibility subjects _ versions _");
        if (!againstOne && !call.is("POST compatibility subjects _ versions")) {
            throw noRoute();
        }
        String subject = call.path().get(2);
        List<Version> against = subjects.ofOrEmpty(subject, false);
        if (againstOne && !(against.isEmpty() && call.path().get(4).equals("latest"))) {
            against = List.of(version(subject, call.path().get(4), false));
        }
        List<String> violations = subjects.violations(subject, schemaOf(call), against);
        return call.has("verbose")
                ? Map.of("is_compatible", violations.isEmpty(), "messages", violations)
                : Map.of("is_compatible", violations.isEmpty());
    }

    private Object config(Call call) throws IOException {
        String subject = call.path().size() > 1 ? call.path().get(1) : Subjects.GLOBAL;
        if (call.is("PUT config") || call.is("PUT config _")) {
            Compatibility level =
                    Compatibility.parse(call.body().path("compatibility").asText());
            subjects.setLevel(subject, level);
            return Map.of("compatibility", level);
        }
        if (call.path().size() > 2 || !List.of("GET", "DELETE").contains(call.method())) {
            throw noRoute();
        }
        if (!subject.equals(Subjects.GLOBAL)
                && !call.has("defaultToGlobal")
                && subjects.ownLevel(subject).isEmpty()) {
            throw new ApiError(40408, "Subject '" + subject + "' does not have subject-level compatibility configured");
        }
        Compatibility level = subjects.effectiveLevel(subject);
        if (call.method().equals("DELETE")) {
            subjects.setLevel(subject, null);
        }
        return Map.of("compatibilityLevel", level);
    }

    private Version version(String subject, String name, boolean withDeleted) {
        boolean latest = name.equals("latest") || name.equals("-1");
        if (!latest && !name.matches("[1-9]\\d{0,8}")) {
            throw new ApiError(42202, "The version must be a positive number or 'latest'");
        }
        List<Version> versions = subjects.of(subject, withDeleted);
        return latest
                ? versions.get(versions.size() - 1)
                : versions.stream()
                        .filter(version -> version.version() == Integer.parseInt(name))
                        .findFirst()
                        .orElseThrow(() -> new ApiError(40402, "Version " + name + " not found."));
    }

    /** Avro in its parsed form, or protobuf as it was written. */
    private static String schemaOf(Call call) {
        String type = call.body().path("schemaType").asText("AVRO");
        if (!List.of("AVRO", "PROTOBUF").contains(type)
                || !call.body().path("references").isEmpty()) {
            throw new ApiError(
                    42201,
                    "Invalid schema: the local registry takes only Avro and protobuf schemas without references");
        }
        if (!call.body().path("schema").isTextual()) {
            throw new ApiError(42201, "Invalid schema: the body needs \"schema\", with the schema as a JSON string");
        }
        String text = call.body().path("schema").asText();
        try {
            return type.equals("PROTOBUF") && !Subjects.isAvro(text)
                    ? text
                    : new Schema.Parser(NameValidator.NO_VALIDATION).parse(text).toString();
        } catch (RuntimeException e) {
            throw new ApiError(42201, "Invalid schema: " + e.getMessage());
        }
    }

    private Map<String, Object> describe(Version version) {
        Map<String, Object> fields = typed(subjects.schema(version.id()));
        fields.putAll(Map.of(
                "subject",
                version.subject(),
                "version",
                version.version(),
                "id",
                version.id(),
                "guid",
                subjects.guid(version.id())));
        return fields;
    }

    private static Map<String, Object> typed(String schema) {
        return new TreeMap<>(
                Subjects.isAvro(schema)
                        ? Map.of("schema", schema)
                        : Map.of("schema", schema, "schemaType", "PROTOBUF"));
    }

    private static List<Integer> numbers(List<Version> versions) {
        return versions.stream().map(Version::version).toList();
    }

    private static ApiError noRoute() {
        return new ApiError(404, "HTTP 404 Not Found");
    }
}
