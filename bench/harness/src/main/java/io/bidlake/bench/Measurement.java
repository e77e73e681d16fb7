package io.bidlake.bench;

import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;

/**
 * What one run cost.
 *
 * @param cpu microseconds per event in each process, once warm, on the nominal machine of {@link SpeedProbe}
 * @param cpuSinceStart microseconds per event in all, with the start and the warm-up of the contender's JVMs
 * @param peakMegabytes resident memory of the contender's own processes
 * @param machineSpeed as a multiple of the nominal one
 */
record Measurement(
        double eventsPerSecond,
        Map<String, Double> cpu,
        double cpuSinceStart,
        double peakMegabytes,
        double bytesPerRow,
        double machineSpeed) {
    double totalCpu() {
        return cpu.values().stream().mapToDouble(Double::doubleValue).sum();
    }

    @Override
    public String toString() {
        return String.format(
                Locale.ROOT,
                "%,.0f events a second, %.1f µs of CPU each (%s), at a machine speed of %.2f",
                eventsPerSecond,
                totalCpu(),
                cpu.entrySet().stream()
                        .map(part -> String.format(Locale.ROOT, "%s %.1f", part.getKey(), part.getValue()))
                        .collect(Collectors.joining(", ")),
                machineSpeed);
    }
}
