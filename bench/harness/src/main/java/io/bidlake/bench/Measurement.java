package io.bidlake.bench;

import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;

/**
 * What one run cost.
 *
 * @param cpu microseconds per event in each process, once warm
 * @param cpuSinceStart microseconds per event in all, with the start and the warm-up of the contender's JVMs
 * @param peakMegabytes resident memory of the contender's own processes
 */
record Measurement(
        double eventsPerSecond,
        Map<String, Double> cpu,
        double cpuSinceStart,
        double peakMegabytes,
        double bytesPerRow) {
    double totalCpu() {
        return cpu.values().stream().mapToDouble(Double::doubleValue).sum();
    }

    @Override
    public String toString() {
        return String.format(
                Locale.ROOT,
                "%,.0f events a second, %.1f µs of CPU each (%s)",
                eventsPerSecond,
                totalCpu(),
                cpu.entrySet().stream()
                        .map(part -> String.format(Locale.ROOT, "%s %.1f", part.getKey(), part.getValue()))
                        .collect(Collectors.joining(", ")));
    }
}
