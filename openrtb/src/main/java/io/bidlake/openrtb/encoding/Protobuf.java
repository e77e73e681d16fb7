package io.bidlake.openrtb.encoding;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.bidlake.openrtb.reading.Limits;
import io.bidlake.openrtb.reading.Rejection;
import io.bidlake.schemas.Limit;
import io.bidlake.schemas.RawTopic;
import io.bidlake.schemas.RejectReason;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Map;

/** Decodes OpenRTB's protobuf into the JSON of the same values, so that it is read like any other message. */
public final class Protobuf {
    private static final JsonNodeFactory NODES = JsonNodeFactory.instance;
    private static final int VARINT = 0;
    private static final int FIXED_64 = 1;
    private static final int DELIMITED = 2;
    private static final int FIXED_32 = 5;

    private final ByteBuffer in;
    private int objects;
    private int items;

    private Protobuf(byte[] bytes, int start) {
        in = ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN).position(start);
    }

    /** A message starts with its id, whose tag is also a line feed, or else with its second field. */
    public static boolean isBare(byte[] bytes) {
        if (bytes.length == 0 || bytes[0] != '\n') {
            return bytes.length > 0 && bytes[0] == 0x12;
        }
        String text = new String(bytes, ISO_8859_1).strip();
        return !text.startsWith("{") || text.chars().anyMatch(unit -> unit < '\t' || unit == 0x12);
    }

    static ObjectNode bare(RawTopic topic, byte[] bytes) {
        return decode(topic, bytes, 0, false);
    }

    /** Confluent's frame is followed by the place of the message's type in its schema, which the topic tells us too. */
    static ObjectNode framed(RawTopic topic, byte[] bytes, int frame) {
        return decode(topic, bytes, frame, true);
    }

    private static ObjectNode decode(RawTopic topic, byte[] bytes, int start, boolean hasIndexes) {
        if (topic.isFlat()) {
            throw new Rejection(RejectReason.MALFORMED, "protobuf is read only for OpenRTB's requests and responses");
        }
        boolean isRequest = topic == RawTopic.BID_REQUESTS;
        try {
            return new Protobuf(bytes, start).top(isRequest, hasIndexes);
        } catch (IOException e) {
            try {
                new Protobuf(bytes, start).top(!isRequest, hasIndexes);
            } catch (IOException neither) {
                throw new Rejection(RejectReason.MALFORMED, "invalid OpenRTB protobuf: " + e.getMessage());
            }
            throw new Rejection(
                    RejectReason.INVALID_VALUE,
                    Misfits.belongsIn(isRequest ? RawTopic.BID_RESPONSES : RawTopic.BID_REQUESTS));
        }
    }

    private ObjectNode top(boolean isRequest, boolean hasIndexes) throws IOException {
        for (long left = hasIndexes ? varint() >>> 1 : 0; left > 0; left--) {
            varint();
        }
        return message(isRequest ? "BidRequest" : "BidResponse");
    }

    /** Reads up to the buffer's limit. No message type holds itself, so the depth is bounded. */
    private ObjectNode message(String type) throws IOException {
        Limits.check(Limit.OBJECTS, ++objects, "the message");
        Map<Long, ProtobufFields.Field> fields = ProtobufFields.of(type);
        ObjectNode object = NODES.objectNode();
        while (in.hasRemaining()) {
            long tag = varint();
            int wireType = (int) (tag & 7);
            ProtobufFields.Field field = fields.get(tag >>> 3);
            if (field == null) {
                skip(wireType);
            } else if (field.repeated()) {
                addItems(field, wireType, object.withArrayProperty(field.name()));
            } else {
                put(object, field.name(), value(field, wireType));
            }
        }
        return object;
    }

    /** Protobuf merges a message that comes in parts. */
    private static void put(ObjectNode object, String name, JsonNode value) throws IOException {
        if (object.get(name) instanceof ObjectNode earlier && value instanceof ObjectNode more) {
            earlier.setAll(more);
        } else if (object.replace(name, value) != null && name.equals("id")) {
            throw new IOException("id comes twice, as when messages follow each other without their lengths");
        }
    }

    private void addItems(ProtobufFields.Field field, int wireType, ArrayNode array) throws IOException {
        boolean isPacked = field.type().equals("int") && wireType == DELIMITED;
        int end = isPacked ? end(varint()) : -1;
        for (boolean more = !isPacked || in.position() < end; more; more = in.position() < end) {
            Limits.check(Limit.ITEMS, ++items, "the message");
            array.add(value(field, isPacked ? VARINT : wireType));
        }
    }

    private JsonNode value(ProtobufFields.Field field, int wireType) throws IOException {
        if (wireType != (field.type().equals("int") ? VARINT : field.type().equals("double") ? FIXED_64 : DELIMITED)) {
            throw new IOException(field.name() + " is not of its type at byte " + in.position());
        } else if (wireType == VARINT) {
            return NODES.numberNode(varint());
        } else if (wireType == FIXED_64) {
            end(Double.BYTES);
            return NODES.numberNode(in.getDouble());
        }
        int outerEnd = in.limit();
        in.limit(end(varint()));
        JsonNode value = field.type().equals("text") ? text(field.name()) : message(field.type());
        in.limit(outerEnd);
        return value;
    }

    private JsonNode text(String name) throws IOException {
        String text = UTF_8.decode(in).toString();
        // Text and messages look alike, so this is what shows a response among requests.
        if (name.endsWith("id") && !text.isEmpty() && text.charAt(0) < ' ') {
            throw new IOException(name + " is not text at byte " + in.position());
        }
        return NODES.textNode(text);
    }

    private void skip(int wireType) throws IOException {
        switch (wireType) {
            case VARINT -> varint();
            case FIXED_64 -> in.position(end(Long.BYTES));
            case DELIMITED -> in.position(end(varint()));
            case FIXED_32 -> in.position(end(Integer.BYTES));
            default -> throw new IOException("no field starts at byte " + in.position());
        }
    }

    /** Where a value of that length, which starts here, ends. */
    private int end(long length) throws IOException {
        if (length < 0 || length > in.remaining()) {
            throw new IOException("a value runs past its end at byte " + in.position());
        }
        return in.position() + (int) length;
    }

    private long varint() throws IOException {
        long value = 0;
        for (int shift = 0; shift < Long.SIZE; shift += 7) {
            end(1);
            byte next = in.get();
            value |= (long) (next & 0x7f) << shift;
            if (next >= 0) {
                return value;
            }
        }
        throw new IOException("a number is longer than ten bytes at byte " + in.position());
    }
}
