package io.bidlake.bench;

import io.bidlake.services.Failure;
import java.util.function.LongSupplier;
import java.util.function.ToDoubleFunction;

/** One process on its way through the input. Its cost is taken between two of its commits, once it is warm. */
final class Stage {
    /** How much of the input a stage had done, and what that had cost. */
    record Reading(double share, double cpuSeconds, double clockSeconds, SpeedProbe.Reading probe) {}

    private final String name;
    private final ProcessHandle process;
    private final LongSupplier position;
    private final long end;
    private final SpeedProbe probe;
    private Reading warm;
    private Reading latest;

    Stage(String name, ProcessHandle process, LongSupplier position, long end, SpeedProbe probe) {
        this.probe = probe;
        this.name = name;
        this.process = process;
        this.position = position;
        this.end = end;
        this.latest = new Reading(0, cpuSeconds(process), System.nanoTime() / 1e9, probe.read());
        this.warm = latest;
    }

    /** Whether it has moved since the last call. It counts as warm from its last commit within that share of the input. */
    boolean poll(double warmUp) {
        double share = Math.min(1, (double) position.getAsLong() / (double) end);
        if (share <= latest.share()) {
            return false;
        }
        readAt(share);
        warm = share <= warmUp ? latest : warm;
        return true;
    }

    void readAt(double share) {
        latest = new Reading(share, cpuSeconds(process), System.nanoTime() / 1e9, probe.read());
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

    /** That of the machine, since the stage has been warm. */
    double speed() {
        return latest.probe().speedSince(warm.probe());
    }

    static double cpuSeconds(ProcessHandle process) {
        return (double) process.info()
                        .totalCpuDuration()
                        .orElseThrow(() -> new Failure("Process " + process.pid() + " has ended."))
                        .toNanos()
                / 1e9;
    }
}
