package io.bidlake.openrtb.reading;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.bidlake.schemas.Limit;
import io.bidlake.schemas.RejectReason;
import io.bidlake.schemas.rows.Repair;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/** Reads a JSON message into a shape, in one pass. Keys that the shape does not know are skipped. */
public final class JsonReader {
    private static final JsonFactory JSON = JsonFactory.builder()
            // Python writes these bare, and a NaN price should be rejected by its name.
            .enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS)
            // Keys are unbounded input, and a flood of odd ones must not fail later messages.
            .disable(JsonFactory.Feature.FAIL_ON_SYMBOL_HASH_OVERFLOW)
            .disable(JsonFactory.Feature.INTERN_FIELD_NAMES)
            .streamReadConstraints(StreamReadConstraints.builder()
                    .maxNestingDepth(Limit.NESTING.max())
                    .maxNumberLength(Limit.NUMBER_LENGTH.max())
                    .maxNameLength(Limit.ID_LENGTH.max())
                    .build())
            .build();

    private static final ObjectMapper TREES =
            new ObjectMapper().enable(DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS);

    @FunctionalInterface
    private interface ObjectReader<T> {
        T read(JsonParser atItsStart) throws IOException;
    }

    private record Deferred(Shape.Match match, Object sent) {}

    private final JsonParser parser;
    private final MessageBuilder builder;

    private JsonReader(JsonParser parser, Shape shape) {
        this.parser = parser;
        this.builder = new MessageBuilder(shape);
    }

    public static Node read(byte[] payload, Shape shape) {
        return parse(payload, parser -> new JsonReader(parser, shape).message(shape));
    }

    /** For a message that was decoded or rewritten first. */
    public static Node read(ObjectNode tree, Shape shape) {
        try (JsonParser parser = tree.traverse()) {
            parser.nextToken();
            return new JsonReader(parser, shape).message(shape);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** The whole message, whatever its keys. */
    public static ObjectNode tree(byte[] payload) {
        return parse(payload, TREES::readTree);
    }

    /** The object that a text holds, as logs and Avro records often have one. */
    public static Optional<ObjectNode> objectIn(String text) {
        try {
            return text.stripLeading().startsWith("{") ? Optional.of(tree(text.getBytes(UTF_8))) : Optional.empty();
        } catch (Rejection e) {
            return Optional.empty();
        }
    }

    /** As maps, lists and the scalars that a {@link Reading} takes. */
    static @Nullable Object plain(JsonNode node) {
        if (node.isObject()) {
            Map<String, @Nullable Object> entries = new HashMap<>();
            node.forEachEntry((key, value) -> entries.put(key, plain(value)));
            return entries;
        } else if (node.isArray()) {
            return node.valueStream().map(JsonReader::plain).toList();
        }
        return node.isNumber()
                ? Numbers.decimal(node.asText())
                : node.isBoolean() ? (Object) node.booleanValue() : node.textValue();
    }

    private static <T> T parse(byte[] payload, ObjectReader<T> reader) {
        try (JsonParser parser = JSON.createParser(payload)) {
            return parse(parser, reader);
        } catch (IOException e) {
            throw new Rejection(RejectReason.MALFORMED, "neither JSON nor framed Avro: the text encoding is broken");
        }
    }

    private static <T> T parse(JsonParser parser, ObjectReader<T> reader) throws IOException {
        try {
            if (parser.nextToken() != JsonToken.START_OBJECT) {
                throw new Rejection(RejectReason.MALFORMED, "not a JSON object" + position(parser));
            }
            T message = reader.read(parser);
            if (parser.nextToken() != null) {
                throw new Rejection(RejectReason.MALFORMED, "more follows the JSON object" + position(parser));
            }
            return message;
        } catch (NumberFormatException e) {
            throw new Rejection(RejectReason.INVALID_VALUE, "a number is out of range" + position(parser));
        } catch (StreamConstraintsException e) {
            throw new Rejection(
                    RejectReason.TOO_LARGE, e.getOriginalMessage().replaceFirst(", from `.*`", "") + position(parser));
        } catch (JsonProcessingException e) {
            // Jackson's hints name its own settings and classes.
            String problem = e.getOriginalMessage()
                    .replaceFirst("(?s)(: enable `| \\((start marker|for \\w+ starting|not recognized)).*", "");
            throw new Rejection(RejectReason.MALFORMED, "invalid JSON" + position(parser) + ": " + problem);
        }
    }

    private static String position(JsonParser parser) {
        JsonLocation location = parser.currentLocation();
        return " at line " + location.getLineNr() + ", column " + location.getColumnNr();
    }

    private Node message(Shape shape) throws IOException {
        fields(builder.message(), shape);
        return builder.message();
    }

    private void fields(Node node, Shape shape) throws IOException {
        List<Deferred> otherNames = new ArrayList<>(0);
        for (String key = parser.nextFieldName(); key != null; key = parser.nextFieldName()) {
            Shape.Match match = shape.match(key);
            parser.nextToken();
            if (match == null) {
                parser.skipChildren();
            } else if (match.rank() == 0) {
                builder.put(node, match, value(match.slot()));
            } else {
                Object sent = value(match.slot());
                if (sent != null) {
                    otherNames.add(new Deferred(match, sent));
                }
            }
        }
        otherNames.sort(Comparator.comparingInt(deferred -> deferred.match().rank()));
        otherNames.forEach(deferred -> builder.put(node, deferred.match(), deferred.sent()));
    }

    private @Nullable Object value(Slot slot) throws IOException {
        if (!parser.isExpectedStartArrayToken()) {
            return item(slot);
        }
        List<@Nullable Object> items = new ArrayList<>();
        while (parser.nextToken() != JsonToken.END_ARRAY) {
            items.add(item(slot));
        }
        return items;
    }

    private @Nullable Object item(Slot slot) throws IOException {
        Shape shape = slot.shape();
        if (shape != null && parser.isExpectedStartObjectToken()) {
            Node outerRow = builder.row();
            Node node = builder.enter(slot, shape);
            fields(node, shape);
            builder.leave(outerRow);
            return node;
        }
        if (slot.reading() == Reading.MARKUP && parser.isExpectedStartObjectToken()) {
            builder.row().warn(Repair.COERCED, slot.path());
            return textInside();
        }
        return switch (parser.currentToken()) {
            case VALUE_NULL -> null;
            case VALUE_TRUE, VALUE_FALSE -> parser.getBooleanValue();
            case VALUE_STRING -> parser.getText();
            case VALUE_NUMBER_INT ->
                parser.getNumberType() == JsonParser.NumberType.BIG_INTEGER
                        ? (Object) parser.getDecimalValue()
                        : (Object) parser.getLongValue();
            case VALUE_NUMBER_FLOAT -> Numbers.parse(parser.getText(), slot.path());
            default -> {
                parser.skipChildren();
                yield MessageBuilder.OPAQUE;
            }
        };
    }

    /** The strings in an object, which are all that content rules look at. */
    private String textInside() throws IOException {
        StringJoiner text = new StringJoiner("\n");
        for (int depth = 1; depth > 0; ) {
            JsonToken token = parser.nextToken();
            depth += token.isStructStart() ? 1 : token.isStructEnd() ? -1 : 0;
            if (token == JsonToken.VALUE_STRING) {
                text.add(parser.getText());
            }
        }
        return text.toString();
    }
}
