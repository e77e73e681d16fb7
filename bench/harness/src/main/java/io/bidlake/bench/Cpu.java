package io.bidlake.bench;

import io.bidlake.services.Failure;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.stream.Stream;

/**
 * The seconds of CPU that some processes have taken.
 *
 * @param compiling the part of that in the JVMs' compilers. Only Linux tells; elsewhere it is 0
 * @param seconds by the clock
 */
record Cpu(Map<String, Double> byProcess, double compiling, double seconds) {
    private static final double TICKS_PER_SECOND = 100;

    static Cpu of(Map<String, ProcessHandle> processes) throws IOException {
        Map<String, Double> byProcess = new LinkedHashMap<>();
        double compiling = 0;
        for (Map.Entry<String, ProcessHandle> process : processes.entrySet()) {
            byProcess.put(
                    process.getKey(),
                    (double) process.getValue()
                                    .info()
                                    .totalCpuDuration()
                                    .orElseThrow(() -> new Failure("The " + process.getKey() + " has ended."))
                                    .toNanos()
                            / 1e9);
            compiling += compilingIn(
                    Path.of("/proc", Long.toString(process.getValue().pid()), "task"));
        }
        return new Cpu(byProcess, compiling, System.nanoTime() / 1e9);
    }

    private static double compilingIn(Path threads) throws IOException {
        try (Stream<Path> each = Files.exists(threads) ? Files.list(threads) : Stream.empty()) {
            return each.mapToLong(Cpu::ticksIfCompiler).sum() / TICKS_PER_SECOND;
        }
    }

    private static long ticksIfCompiler(Path thread) {
        try {
            String[] nameAndFields = Files.readString(thread.resolve("stat")).split("\\) ", -1);
            return nameAndFields[0].contains("CompilerThre")
                    ? Arrays.stream(nameAndFields[1].split(" ", -1), 11, 13)
                            .mapToLong(Long::parseLong)
                            .sum()
                    : 0;
        } catch (IOException hasEnded) {
            return 0;
        }
    }

    Cpu since(Cpu earlier) {
        Map<String, Double> spent = new LinkedHashMap<>(byProcess);
        spent.replaceAll((process, now) -> now - earlier.of(process));
        return new Cpu(spent, compiling - earlier.compiling, seconds - earlier.seconds);
    }

    double of(String... processes) {
        return Arrays.stream(processes)
                .mapToDouble(process -> byProcess.getOrDefault(process, 0.0))
                .sum();
    }

    double total() {
        return byProcess.values().stream().mapToDouble(Double::doubleValue).sum();
    }
}
