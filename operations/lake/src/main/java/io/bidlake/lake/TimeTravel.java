package io.bidlake.lake;

import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.iceberg.ManageSnapshots;
import org.apache.iceberg.Snapshot;
import org.apache.iceberg.Table;
import org.apache.iceberg.exceptions.CommitFailedException;
import org.apache.iceberg.util.Tasks;

/** The tags by which a table can be read as it was: one for each hour of the last day, and one for each day before. */
public record TimeTravel(Duration reach, Instant now) {
    private static final String UNDO = "undo-";
    private static final Pattern NAME = Pattern.compile("\\d{4}-\\d\\d-\\d\\d(T\\d\\d)?");
    private static final Duration DAY = Duration.ofDays(1);

    /** Gives the snapshot those of this hour's and this day's tags that are missing, and drops the old ones. */
    public void tag(LockedLake lake, Table table, long snapshotId) {
        List<String> missing = Stream.of(day(now), hour(now))
                .filter(name -> !reach.isZero() && !table.refs().containsKey(name))
                .toList();
        List<String> old = table.refs().entrySet().stream()
                .filter(reference -> reference.getValue().isTag() && isOld(reference.getKey()))
                .map(Map.Entry::getKey)
                .toList();
        if (!missing.isEmpty() || !old.isEmpty()) {
            change(lake, table, tags -> {
                missing.forEach(name -> tags.createTag(name, snapshotId));
                old.forEach(tags::removeTag);
            });
        }
    }

    public static String tagBefore(Instant change) {
        return UNDO + change.toEpochMilli();
    }

    /** The changes that can only be undone while the table keeps its tags. */
    public static Stream<Instant> changesTagged(Table table) {
        return table.refs().keySet().stream()
                .filter(name -> name.matches(UNDO + "\\d+"))
                .map(name -> Instant.ofEpochMilli(Long.parseLong(name.substring(UNDO.length()))));
    }

    /** Keeps the table as it is, ahead of the change that is made now. */
    public void tagBeforeChange(LockedLake lake, Table table) {
        Snapshot present = table.currentSnapshot();
        String name = tagBefore(now);
        if (present != null && !reach.isZero() && !table.refs().containsKey(name)) {
            // Iceberg counts a tag's age from its snapshot's time.
            long age = Duration.between(Instant.ofEpochMilli(present.timestampMillis()), now.plus(reach))
                    .toMillis();
            change(
                    lake,
                    table,
                    tags -> tags.createTag(name, present.snapshotId()).setMaxRefAgeMs(name, age));
        }
    }

    /** Iceberg does not try such a change again when a sink has committed meanwhile. */
    public static void change(LockedLake lake, Table table, Consumer<ManageSnapshots> change) {
        Tasks.foreach(table)
                .retry(10)
                .exponentialBackoff(50, 1_000, 60_000, 2)
                .onlyRetryOn(CommitFailedException.class)
                .run(same -> {
                    table.refresh();
                    ManageSnapshots tags = table.manageSnapshots();
                    change.accept(tags);
                    lake.checkHeld();
                    tags.commit();
                });
    }

    private boolean isOld(String tag) {
        String oldest =
                tag.contains("T") ? hour(now.minus(Collections.min(List.of(reach, DAY)))) : day(now.minus(reach));
        return NAME.matcher(tag).matches() && (reach.isZero() || tag.compareTo(oldest) < 0);
    }

    private static String day(Instant time) {
        return time.toString().substring(0, "2030-01-15".length());
    }

    private static String hour(Instant time) {
        return time.toString().substring(0, "2030-01-15T08".length());
    }
}
