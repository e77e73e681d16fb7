package io.bidlake.generator;

import io.bidlake.schemas.RawTopic;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.apache.avro.generic.GenericRecord;

/**
 * A message that is due to be sent.
 *
 * @param sendAt in simulated time
 * @param damage what happens to its bytes on the way
 * @param fitsFile whether it fares the same as a line of a backfill
 * @param count adds to the totals what the pipeline must make of it
 */
record Message(
        RawTopic topic,
        String key,
        Draft draft,
        boolean json,
        long sendAt,
        UnaryOperator<byte[]> damage,
        boolean fitsFile,
        Consumer<Totals> count) {
    Message at(long time) {
        return new Message(topic, key, draft, json, time, damage, fitsFile, count);
    }

    byte[] value(Function<GenericRecord, byte[]> asAvro) {
        return damage.apply(json ? OpenRtbJson.encode(draft.record()) : asAvro.apply(draft.record()));
    }
}
