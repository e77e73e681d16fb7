package io.bidlake.intake.send;

import static java.nio.charset.StandardCharsets.UTF_8;

import org.apache.commons.codec.digest.MurmurHash3;

/** Remembers the first two million ids, by 64-bit hashes, in a fixed 32 MB. */
final class SeenIds {
    private final long[] hashes = new long[1 << 22];
    private int size;

    /** Whether the id is new, as far as is known. */
    boolean add(String id) {
        long hash = MurmurHash3.hash128x64(id.getBytes(UTF_8))[0] | 1;
        int place = (int) (hash >>> 42);
        for (; hashes[place] != 0; place = (place + 1) % hashes.length) {
            if (hashes[place] == hash) {
                return false;
            }
        }
        if (size < hashes.length / 2) {
            hashes[place] = hash;
            size++;
        }
        return true;
    }
}
