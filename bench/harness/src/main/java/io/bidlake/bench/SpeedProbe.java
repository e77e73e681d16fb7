package io.bidlake.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.bidlake.services.Polling;
import java.lang.management.ManagementFactory;
import java.time.Duration;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.zip.Deflater;

/**
 * Tells how fast the machine is, by the CPU time of one fixed piece of work that it does again and again throughout.
 * The work is native code, so that no compiler changes its cost.
 */
final class SpeedProbe {
    /** Costs are given for a machine on which the work takes this long. Changing it, or the work, changes every figure. */
    private static final double NOMINAL_SECONDS = 0.002;

    private static final Duration PAUSE = Duration.ofMillis(50);

    /** The work that has been done, and its CPU time. */
    record Reading(long rounds, double cpuSeconds) {
        /** By what to multiply CPU time that was spent since then, to get that of the nominal machine. */
        double speedSince(Reading earlier) {
            return NOMINAL_SECONDS * (double) (rounds - earlier.rounds) / (cpuSeconds - earlier.cpuSeconds);
        }
    }

    private volatile Reading latest = new Reading(0, 0);

    SpeedProbe() {
        Thread thread = new Thread(this::run, "speed-probe");
        thread.setDaemon(true);
        thread.start();
    }

    Reading read() {
        return latest;
    }

    private void run() {
        byte[] text = new Random(1)
                .ints(30_000, 0, 5_000)
                .mapToObj(Integer::toString)
                .collect(Collectors.joining(" "))
                .getBytes(UTF_8);
        byte[] packed = new byte[text.length];
        Deflater deflater = new Deflater(Deflater.BEST_SPEED);
        while (true) {
            long start = ManagementFactory.getThreadMXBean().getCurrentThreadCpuTime();
            deflater.reset();
            deflater.setInput(text);
            deflater.finish();
            deflater.deflate(packed);
            double seconds = (double) (ManagementFactory.getThreadMXBean().getCurrentThreadCpuTime() - start) / 1e9;
            latest = new Reading(latest.rounds() + 1, latest.cpuSeconds() + seconds);
            Polling.pause(PAUSE);
        }
    }
}
