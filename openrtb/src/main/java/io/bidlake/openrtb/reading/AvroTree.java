package io.bidlake.openrtb.reading;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.bidlake.schemas.Limit;
import io.bidlake.schemas.Tags;
import io.bidlake.schemas.wire.BoundedDecoder;
import io.bidlake.schemas.wire.WireFormat;
import java.io.IOException;
import java.math.BigDecimal;
import java.util.HexFormat;
import java.util.function.Consumer;
import org.apache.avro.Schema;
import org.jspecify.annotations.Nullable;

/** Decodes an Avro message whole, as the JSON of the same values. */
public final class AvroTree {
    private static final JsonNodeFactory NODES = JsonNodeFactory.instance;
    private static final Slot ANY = new Slot("a field", 0, false, false, Reading.TIME, null, null);

    private final MessageBuilder builder = new MessageBuilder(Shape.empty());
    private final BoundedDecoder in;
    private final @Nullable Consumer<JsonNode> tagged;
    private int objects;

    private AvroTree(BoundedDecoder in, @Nullable Consumer<JsonNode> tagged) {
        this.tagged = tagged;
        this.in = in;
    }

    /** The consumer is given the value of each field that the writer has tagged as personal. */
    public static ObjectNode of(Schema record, byte[] framed, @Nullable Consumer<JsonNode> tagged) {
        BoundedDecoder in = new BoundedDecoder(framed, WireFormat.frameLength(framed));
        try {
            ObjectNode message = (ObjectNode) new AvroTree(in, tagged).value(record, 1);
            in.expectEnd();
            return message;
        } catch (IOException e) {
            throw AvroReader.invalid(in, e);
        }
    }

    private JsonNode value(Schema type, int depth) throws IOException {
        Limits.check(Limit.NESTING, depth, "the message");
        return switch (type.getType()) {
            case UNION ->
                value(type.getTypes().get(AvroScalars.choice(in, type.getTypes().size())), depth);
            case RECORD, MAP -> object(type, depth);
            case ARRAY -> {
                ArrayNode items = NODES.arrayNode();
                in.forEachItem(() -> items.add(value(type.getElementType(), depth + 1)));
                yield items;
            }
            default -> scalar(AvroScalars.step(type, ANY).read(in, builder));
        };
    }

    private ObjectNode object(Schema type, int depth) throws IOException {
        Limits.check(Limit.OBJECTS, ++objects, "the message");
        ObjectNode object = NODES.objectNode();
        if (type.getType() == Schema.Type.MAP) {
            in.forEachItem(() -> object.set(in.readString(), value(type.getValueType(), depth + 1)));
        } else {
            for (Schema.Field field : type.getFields()) {
                JsonNode value = value(field.schema(), depth + 1);
                object.set(field.name(), value);
                if (tagged != null && !value.isNull() && (Tags.piiKind(field) != null)) {
                    tagLeaves(value, tagged);
                }
            }
        }
        return object.removeNulls();
    }

    /** Booleans are shared nodes, which cannot be told apart. */
    private static void tagLeaves(JsonNode value, Consumer<JsonNode> tagged) {
        if (value.isTextual() || value.isNumber()) {
            tagged.accept(value);
        }
        value.forEach(inner -> tagLeaves(inner, tagged));
    }

    private static JsonNode scalar(@Nullable Object value) {
        if (value instanceof Long whole) {
            return NODES.numberNode(whole);
        } else if (value instanceof Double number) {
            return NODES.numberNode(number);
        } else if (value instanceof BigDecimal decimal) {
            return NODES.numberNode(decimal);
        } else if (value instanceof Boolean flag) {
            return NODES.booleanNode(flag);
        } else if (value instanceof byte[] bytes) {
            return NODES.textNode(HexFormat.of().formatHex(bytes));
        }
        return value == null ? NODES.nullNode() : NODES.textNode((String) value);
    }
}
