package io.bidlake.openrtb.encoding;

import io.bidlake.openrtb.reading.Limits;
import io.bidlake.openrtb.reading.Rejection;
import io.bidlake.schemas.Limit;
import io.bidlake.schemas.RawTopic;
import io.bidlake.schemas.RejectReason;
import io.bidlake.schemas.registry.RegistryException;
import io.bidlake.schemas.registry.SchemaRegistry;
import io.bidlake.schemas.wire.WireFormat;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.zip.GZIPInputStream;
import org.apache.avro.Schema;
import org.jspecify.annotations.Nullable;

/** Tells a message's encoding from its bytes. Not thread-safe. */
public final class Payloads {
    private final SchemaRegistry registry;
    /** By the bytes that name the schema. */
    private final Map<ByteBuffer, BiFunction<RawTopic, byte[], Payload>> framed = new HashMap<>();

    public Payloads(SchemaRegistry registry) {
        this.registry = registry;
    }

    /** Throws {@link Rejection} for a fault in the message, and passes on one in the registry. */
    public Payload of(RawTopic topic, byte @Nullable [] value) {
        if (value == null || value.length == 0) {
            throw new Rejection(RejectReason.MALFORMED, "the message is empty");
        }
        Limits.check(Limit.MESSAGE_BYTES, value.length, "the message");
        Refusal.check(value);
        byte[] bytes = value.length > 2 && value[0] == 0x1f && value[1] == (byte) 0x8b ? expanded(value) : value;
        int frame = WireFormat.frameLength(bytes);
        if (frame > 0) {
            BiFunction<RawTopic, byte[], Payload> reader = framed.get(ByteBuffer.wrap(bytes, 0, frame));
            if (reader == null) {
                reader = readerOf(bytes, frame);
                framed.put(ByteBuffer.wrap(Arrays.copyOf(bytes, frame)), reader);
            }
            return reader.apply(topic, bytes);
        }
        return !topic.isFlat() && Protobuf.isBare(bytes)
                ? new Payload.Decoded(Protobuf.bare(topic, bytes))
                : new Payload.Json(bytes);
    }

    private static byte[] expanded(byte[] gzip) {
        try (InputStream in = new GZIPInputStream(new ByteArrayInputStream(gzip))) {
            byte[] bytes = in.readNBytes(Limit.MESSAGE_BYTES.max() + 1);
            Limits.check(Limit.MESSAGE_BYTES, bytes.length, "the expanded message");
            return bytes;
        } catch (IOException e) {
            throw new Rejection(RejectReason.MALFORMED, "the gzip is damaged or cut off");
        }
    }

    private BiFunction<RawTopic, byte[], Payload> readerOf(byte[] message, int frame) {
        try {
            Schema writer = WireFormat.writer(message, registry);
            if (writer.getType() != Schema.Type.RECORD) {
                throw new Rejection(
                        RejectReason.MALFORMED,
                        "the writer's schema is a " + writer.getType().getName() + ", not a record");
            }
            return (topic, bytes) -> new Payload.Avro(writer, bytes);
        } catch (RegistryException e) {
            return switch (e.kind()) {
                case PROTOBUF -> (topic, bytes) -> new Payload.Decoded(Protobuf.framed(topic, bytes, frame));
                case JSON_SCHEMA -> (topic, bytes) -> new Payload.Json(Arrays.copyOfRange(bytes, frame, bytes.length));
                case UNAVAILABLE, REFUSED -> throw e;
                case NOT_FOUND, INCOMPATIBLE, INVALID ->
                    throw new Rejection(
                            RejectReason.UNKNOWN_SCHEMA,
                            "schema id " + WireFormat.schemaName(message) + ": " + e.getMessage());
            };
        }
    }
}
