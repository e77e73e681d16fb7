package io.bidlake.bench;

import io.bidlake.services.Failure;
import java.util.function.LongSupplier;
import java.util.function.ToDoubleFunction;

/** One process on its way through the input. Its cost is taken between two of its commits, once it is warm. */
final class Stage {
    /** The stage counts as warm from its last commit within this share of the input. */
    private static final double WARM_UP = 0.4;

    /** How much of the input a stage had done, and what that had cost. */
    record Reading(double share, double cpuSeconds, double clockSeconds) {}

    private final String name;
    private final ProcessHandle process;
    private final LongSupplier position;
    private final long end;
    private Reading warm;
    private Reading latest;

    Stage(String name, ProcessHandle process, LongSupplier position, long end) {
        this.name = name;
        this.process = process;
        this.position = position;
        this.end = end;
        this.latest = new Reading(0, cpuSeconds(process), System.nanoTime() / 1e9);
        this.warm = latest;
    }

    /** Whether it has moved since the last call. */
    boolean poll() {
        double share = Math.min(1, (double) position.getAsLong() / (double) end);
        if (share <= latest.share()) {
            return false;
        }
        readAt(share);
        warm = share <= WARM_UP ? latest : warm;
        return true;
    }

    void readAt(double share) {
        latest = new Reading(share, cpuSeconds(process), System.nanoTime() / 1e9);
    }

    String name() {
        return name;
    }

    ProcessHandle process() {
        return process;
    }

    Reading warm() {
        return warm;
    }

    Reading latest() {
        return latest;
    }

    /** What the whole input would take of that figure, at the pace since the stage has been warm. */
    double atWarmPace(ToDoubleFunction<Reading> figure) {
        return (figure.applyAsDouble(latest) - figure.applyAsDouble(warm)) / (latest.share() - warm.share());
    }

    static double cpuSeconds(ProcessHandle process) {
        return (double) process.info()
                        .totalCpuDuration()
                        .orElseThrow(() -> new Failure("Process " + process.pid() + " has ended."))
                        .toNanos()
                / 1e9;
    }
}
