package io.bidlake.job.state;

import io.bidlake.rules.Binary;
import io.bidlake.rules.Facts;
import io.bidlake.rules.Timed;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;

/** How one kind of value is kept in state, beside the time of its entry. These layouts are stored in savepoints. */
public interface Codec<T> {
    /** For an entry that says all by being there. */
    enum Nothing {
        SEEN
    }

    Codec<Nothing> NOTHING = of(nothing -> new byte[0], bytes -> Nothing.SEEN);

    Codec<Facts> FACTS = of(Facts::bytes, Facts::new);

    Codec<List<Timed<Facts>>> TIMED_FACTS = of(
            events -> Binary.write(out -> {
                for (Timed<Facts> event : events) {
                    out.writeLong(event.time());
                    out.writeBytes(event.value().bytes());
                }
            }),
            bytes -> {
                List<Timed<Facts>> events = new ArrayList<>();
                Binary.readAll(bytes, in -> events.add(new Timed<>(in.readLong(), new Facts(in.readByteArray()))));
                return events;
            });

    byte[] encode(long time, T value);

    T decode(long time, byte[] bytes);

    static <T> Codec<T> of(Function<T, byte[]> encoder, Function<byte[], T> decoder) {
        return new Codec<>() {
            @Override
            public byte[] encode(long time, T value) {
                return encoder.apply(value);
            }

            @Override
            public T decode(long time, byte[] bytes) {
                return decoder.apply(bytes);
            }
        };
    }
}
