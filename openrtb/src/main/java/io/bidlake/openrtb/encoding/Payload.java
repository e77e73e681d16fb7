package io.bidlake.openrtb.encoding;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.bidlake.openrtb.reading.AvroTree;
import io.bidlake.openrtb.reading.JsonReader;
import org.apache.avro.Schema;

/** A raw message, once it is known what its bytes are. */
public sealed interface Payload {
    /** All of it, as JSON. That costs more than reading just our fields. */
    ObjectNode tree();

    record Json(byte[] text) implements Payload {
        @Override
        public ObjectNode tree() {
            return JsonReader.tree(text);
        }
    }

    record Avro(Schema writer, byte[] framed) implements Payload {
        @Override
        public ObjectNode tree() {
            return AvroTree.of(writer, framed, null);
        }
    }

    /** Protobuf, or what a mapping has made of a message. */
    record Decoded(ObjectNode tree) implements Payload {}
}
