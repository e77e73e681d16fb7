package io.bidlake.bench;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;

/**
 * How long a virtual machine has waited for its cores, in clock ticks since its start. The {@link SpeedProbe} cannot
 * make up for that: a run that is drawn out has more checkpoints and commits to pay for.
 */
record StolenTime(long stolen, long total) {
    private static final Path COUNTERS = Path.of("/proc/stat");
    private static final int COLUMNS_UP_TO_STOLEN = 8;

    /** Only Linux tells; elsewhere it is 0. */
    static StolenTime read() throws IOException {
        if (!Files.exists(COUNTERS)) {
            return new StolenTime(0, 0);
        }
        long[] ticks = Arrays.stream(Files.readAllLines(COUNTERS).get(0).split(" +"))
                .skip(1)
                .limit(COLUMNS_UP_TO_STOLEN)
                .mapToLong(Long::parseLong)
                .toArray();
        return new StolenTime(ticks[ticks.length - 1], Arrays.stream(ticks).sum());
    }

    long percentSince(StolenTime earlier) {
        return 100 * (stolen - earlier.stolen) / Math.max(1, total - earlier.total);
    }
}
