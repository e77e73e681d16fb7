package io.bidlake.watch.delivery;

import io.bidlake.services.Problems;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiFunction;
import java.util.function.Consumer;

/** Keeps a lane running for each entry of a file, as the file changes. */
public final class Lanes<T> {
    private record Running<T>(T entry, Lane lane) {}

    private final DeliveryFile<T> format;
    private final Optional<Path> file;
    private final BiFunction<T, Health, Lane> newLane;
    private final Consumer<String> log;
    private final Map<String, Running<T>> running = new ConcurrentHashMap<>();
    private String fault = "";

    public Lanes(
            DeliveryFile<T> format, Optional<Path> file, BiFunction<T, Health, Lane> newLane, Consumer<String> log) {
        this.format = format;
        this.file = file;
        this.newLane = newLane;
        this.log = log;
    }

    /** Reads the file again. A fault in it changes nothing. */
    public void refresh() {
        try {
            follow(file.map(format::read).orElse(Map.of()));
            fault = "";
        } catch (RuntimeException e) {
            if (!fault.equals(Problems.describe(e))) {
                fault = Problems.describe(e);
                log.accept(Instant.now() + " " + fault + ". Its last good content stays in force.");
            }
        }
    }

    private void follow(Map<String, T> entries) {
        running.forEach((name, before) -> {
            if (!entries.containsKey(name)) {
                running.remove(name);
                before.lane().stop();
                before.lane().health.say("is no longer in its file.");
            }
        });
        entries.forEach((name, entry) -> {
            Running<T> before = running.get(name);
            if (before != null && before.entry().equals(entry)) {
                return;
            }
            if (before != null) {
                before.lane().stop();
            }
            Lane lane =
                    newLane.apply(entry, before == null ? new Health(format.kind(), name, log) : before.lane().health);
            lane.health.say(before == null ? "is set up." : "has changed.");
            running.put(name, new Running<>(entry, lane));
            Thread thread = new Thread(lane::run, format.kind() + " " + name);
            thread.setDaemon(true);
            thread.start();
        });
    }

    public List<Health.Reading> readings() {
        return running.values().stream().map(each -> each.lane().health.read()).toList();
    }
}
