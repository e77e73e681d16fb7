package io.bidlake.schemas.wire;

import io.bidlake.schemas.AvroTypes;
import io.bidlake.schemas.registry.SchemaRegistry;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.util.UUID;
import org.apache.avro.Schema;
import org.apache.avro.generic.GenericDatumWriter;
import org.apache.avro.io.Encoder;
import org.apache.avro.io.EncoderFactory;
import org.jspecify.annotations.Nullable;

/** Confluent's framing: a zero byte, the schema's id as four big-endian bytes, then the Avro datum. */
public final class WireFormat {
    public static final int HEADER_LENGTH = 5;

    /** The Kafka header that holds a value's frame, if a serializer is told to keep that out of the value. */
    public static final String VALUE_FRAME_HEADER = "__value_schema_id";

    public static final String KEY_FRAME_HEADER = "__key_schema_id";

    private static final int GUID_FRAME_LENGTH = 17;

    private static final EncoderFactory ENCODERS = new EncoderFactory().configureBufferSize(512);

    private WireFormat() {}

    public static boolean isFramed(byte[] message) {
        return message.length >= HEADER_LENGTH && message[0] == 0;
    }

    /** The length of what names the schema: five bytes, or a 1 and a GUID. Zero if the message has neither. */
    public static int frameLength(byte[] message) {
        return isFramed(message)
                ? HEADER_LENGTH
                : message.length >= GUID_FRAME_LENGTH && message[0] == 1 ? GUID_FRAME_LENGTH : 0;
    }

    /** The message with its frame, if a header holds that. JSON is read without its schema. */
    public static byte[] withFrame(byte @Nullable [] header, byte[] message) {
        boolean isJson = message.length > 1 && message[0] == '{' && message[message.length - 1] == '}';
        return header == null || frameLength(header) == 0 || isJson
                ? message
                : ByteBuffer.allocate(header.length + message.length)
                        .put(header)
                        .put(message)
                        .array();
    }

    public static Schema writer(byte[] message, SchemaRegistry registry) {
        return isFramed(message) ? registry.schema(schemaId(message)) : registry.schema(guid(message));
    }

    /** The id or the GUID in its frame. */
    public static String schemaName(byte[] message) {
        return isFramed(message)
                ? Integer.toString(schemaId(message))
                : guid(message).toString();
    }

    private static UUID guid(byte[] message) {
        ByteBuffer halves = ByteBuffer.wrap(message).position(1);
        return new UUID(halves.getLong(), halves.getLong());
    }

    public static int schemaId(byte[] message) {
        return ByteBuffer.wrap(message).getInt(1);
    }

    public static byte[] header(int schemaId) {
        return ByteBuffer.allocate(HEADER_LENGTH).putInt(1, schemaId).array();
    }

    /** Frames a value of Avro's generic representation. */
    public static byte[] encode(int schemaId, Schema schema, @Nullable Object value) {
        ByteArrayOutputStream message = new ByteArrayOutputStream(512);
        message.writeBytes(header(schemaId));
        if (schema.getType() == Schema.Type.BYTES && value instanceof ByteBuffer bytes) {
            // Confluent writes top-level bytes without a length.
            message.writeBytes(remaining(bytes));
            return message.toByteArray();
        }
        try {
            Encoder out = ENCODERS.binaryEncoder(message, null);
            new OptionalAwareWriter(schema).write(value, out);
            out.flush();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return message.toByteArray();
    }

    /** A copy of the buffer's unread bytes. */
    public static byte[] remaining(ByteBuffer buffer) {
        byte[] bytes = new byte[buffer.remaining()];
        buffer.duplicate().get(bytes);
        return bytes;
    }

    /** A decoder at the start of the datum. */
    public static BoundedDecoder decoder(byte[] message, Schema writer) {
        if (writer.getType() != Schema.Type.BYTES) {
            return new BoundedDecoder(message, frameLength(message));
        }
        ByteArrayOutputStream withLength = new ByteArrayOutputStream();
        try {
            EncoderFactory.get()
                    .directBinaryEncoder(withLength, null)
                    .writeBytes(message, frameLength(message), message.length - frameLength(message));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return new BoundedDecoder(withLength.toByteArray(), 0);
    }

    /** Avro finds a union's branch by the name of the value's type, which for an optional field is most of its work. */
    private static final class OptionalAwareWriter extends GenericDatumWriter<@Nullable Object> {
        OptionalAwareWriter(Schema schema) {
            super(schema);
        }

        @Override
        protected int resolveUnion(Schema union, @Nullable Object value) {
            if (AvroTypes.startsWithNull(union)
                    && (value == null || union.getTypes().size() == 2)) {
                return value == null ? 0 : 1;
            }
            return super.resolveUnion(union, value);
        }
    }
}
