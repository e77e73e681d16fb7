package io.bidlake.intake.send;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.bidlake.rules.Parties;
import java.util.HashMap;
import java.util.Map;
import org.apache.commons.codec.digest.MurmurHash3;

/** Remembers the first two million ids, by 64-bit hashes, and the parties that each names. */
final class SeenIds {
    private final long[] hashes = new long[1 << 22];
    private final Parties[] named = new Parties[hashes.length];
    private final Map<Parties, Parties> shared = new HashMap<>();
    private int size;

    /** Whether the event is new, as far as is known. */
    boolean add(String id, Parties parties) {
        long hash = MurmurHash3.hash128x64(id.getBytes(UTF_8))[0] | 1;
        int place = (int) (hash >>> 42);
        for (; hashes[place] != 0; place = (place + 1) % hashes.length) {
            if (hashes[place] == hash && !named[place].contradict(parties)) {
                return false;
            }
        }
        if (size < hashes.length / 2) {
            hashes[place] = hash;
            named[place] = shared.computeIfAbsent(parties, same -> same);
            size++;
        }
        return true;
    }
}
