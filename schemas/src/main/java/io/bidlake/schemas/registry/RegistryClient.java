package io.bidlake.schemas.registry;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import io.bidlake.schemas.AvroTypes;
import io.bidlake.schemas.registry.RegistryException.Kind;
import java.net.URLEncoder;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.UnaryOperator;
import org.apache.avro.Schema;
import org.jspecify.annotations.Nullable;

/** A thread-safe client of Confluent's Schema Registry REST API, for Avro. */
public final class RegistryClient implements SchemaRegistry {
    private final RegistryTransport transport;
    private final ReplicaLag lag = new ReplicaLag();
    // An id never changes its schema, and there are as many as someone has registered.
    private final Map<Integer, Schema> schemasById = new ConcurrentHashMap<>();

    private RegistryClient(
            Map<String, ?> settings, boolean waitsOutOutages, UnaryOperator<RuntimeException> onRefusal) {
        transport = new RegistryTransport(new RegistrySettings(settings), waitsOutOutages, onRefusal);
    }

    /** A client whose calls fail when the registry is away. */
    public static RegistryClient failingFast(Map<String, ?> settings) {
        return new RegistryClient(settings, false, UnaryOperator.identity());
    }

    /**
     * A client whose calls block until the registry is back, so that an outage is never taken for bad data. They fail at
     * a refusal that lasts.
     */
    public static RegistryClient waitingOutOutages(Map<String, ?> settings) {
        return waitingOutOutages(settings, UnaryOperator.identity());
    }

    /** The same, which throws what the function makes of a refusal that lasts. */
    public static RegistryClient waitingOutOutages(Map<String, ?> settings, UnaryOperator<RuntimeException> onRefusal) {
        return new RegistryClient(settings, true, onRefusal);
    }

    @Override
    public Schema schema(int id) {
        Schema schema = schemasById.get(id);
        if (schema == null) {
            schema = parse(lag.ask(id, () -> transport.call("GET", "/schemas/ids/" + id, null)));
            schemasById.put(id, schema);
        }
        return schema;
    }

    @Override
    public Schema schema(UUID guid) {
        return parse(transport.call("GET", RegistryTransport.GUIDS + guid, null));
    }

    @Override
    public int register(String subject, Schema schema) {
        int id = transport
                .call("POST", path(subject) + "/versions", body(schema))
                .path("id")
                .asInt();
        lag.know(id);
        return id;
    }

    /** The id of the schema, if the subject has it. */
    public Optional<Integer> find(String subject, Schema schema) {
        return ifFound("POST", path(subject), body(schema))
                .map(found -> found.path("id").asInt());
    }

    @Override
    public List<Schema> versions(String subject) {
        List<Schema> versions = new ArrayList<>();
        for (JsonNode version :
                ifFound("GET", path(subject) + "/versions", null).orElseGet(MissingNode::getInstance)) {
            versions.add(parse(version(subject, version.asInt())));
        }
        return versions;
    }

    public List<String> subjects() {
        return transport
                .call("GET", "/subjects", null)
                .valueStream()
                .map(JsonNode::asText)
                .toList();
    }

    /** The subjects that have, or once had, the schema. */
    public List<String> subjects(int id) {
        return lag.ask(id, () -> transport.call("GET", "/schemas/ids/" + id + "/versions?deleted=true", null))
                .valueStream()
                .map(version -> version.path("subject").asText())
                .toList();
    }

    /** The subject's own compatibility level, if it has one. */
    public Optional<String> compatibility(String subject) {
        return ifFound("GET", "/config/" + encode(subject), null)
                .map(config -> config.path("compatibilityLevel").asText());
    }

    public void setCompatibility(String subject, String level) {
        transport.call("PUT", "/config/" + encode(subject), Map.of("compatibility", level));
    }

    private JsonNode version(String subject, int version) {
        return transport.call("GET", path(subject) + "/versions/" + version, null);
    }

    private Optional<JsonNode> ifFound(String method, String path, @Nullable Map<String, String> body) {
        try {
            return Optional.of(transport.call(method, path, body));
        } catch (RegistryException e) {
            if (e.kind() == Kind.NOT_FOUND) {
                return Optional.empty();
            }
            throw e;
        }
    }

    private Schema parse(JsonNode stored) {
        Schema.Parser parser = AvroTypes.parser();
        return parse(stored, parser, new HashSet<>());
    }

    private Schema parse(JsonNode stored, Schema.Parser parser, Set<String> parsedReferences) {
        String type = stored.path("schemaType").asText("AVRO");
        if (!type.equals("AVRO")) {
            throw new RegistryException(
                    type.equals("PROTOBUF") ? Kind.PROTOBUF : type.equals("JSON") ? Kind.JSON_SCHEMA : Kind.INVALID,
                    "The schema is " + type + ", not Avro");
        }
        for (JsonNode reference : stored.path("references")) {
            if (parsedReferences.add(reference.path("name").asText())) {
                parse(
                        version(
                                reference.path("subject").asText(),
                                reference.path("version").asInt()),
                        parser,
                        parsedReferences);
            }
        }
        try {
            return parser.parse(stored.path("schema").asText());
        } catch (RuntimeException e) {
            throw new RegistryException(Kind.INVALID, "The schema is not valid Avro: " + e.getMessage());
        }
    }

    private static Map<String, String> body(Schema schema) {
        return Map.of("schema", schema.toString());
    }

    private static String path(String subject) {
        return "/subjects/" + encode(subject);
    }

    private static String encode(String subject) {
        return URLEncoder.encode(subject, UTF_8).replace("+", "%20");
    }
}
