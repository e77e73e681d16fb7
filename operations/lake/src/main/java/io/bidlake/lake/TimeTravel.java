package io.bidlake.lake;

import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.iceberg.ManageSnapshots;
import org.apache.iceberg.Table;

/** The tags by which a table can be read as it was: one for each hour of the last day, and one for each day before. */
public record TimeTravel(Duration reach, Instant now) {
    private static final Pattern NAME = Pattern.compile("\\d{4}-\\d\\d-\\d\\d(T\\d\\d)?");
    private static final Duration DAY = Duration.ofDays(1);

    /** Whether upkeep makes tags of such names, and drops them. */
    public static boolean owns(String tag) {
        return NAME.matcher(tag).matches();
    }

    /** Gives the snapshot those of this hour's and this day's tags that are missing, and drops the old ones. */
    public void tag(Table table, long snapshotId) {
        List<String> missing = Stream.of(day(now), hour(now))
                .filter(name -> !reach.isZero() && !table.refs().containsKey(name))
                .toList();
        List<String> old = table.refs().entrySet().stream()
                .filter(reference -> reference.getValue().isTag() && isOld(reference.getKey()))
                .map(Map.Entry::getKey)
                .toList();
        if (!missing.isEmpty() || !old.isEmpty()) {
            ManageSnapshots change = table.manageSnapshots();
            missing.forEach(name -> change.createTag(name, snapshotId));
            old.forEach(change::removeTag);
            change.commit();
        }
    }

    private boolean isOld(String tag) {
        String oldest =
                tag.contains("T") ? hour(now.minus(Collections.min(List.of(reach, DAY)))) : day(now.minus(reach));
        return owns(tag) && (reach.isZero() || tag.compareTo(oldest) < 0);
    }

    private static String day(Instant time) {
        return time.toString().substring(0, "2030-01-15".length());
    }

    private static String hour(Instant time) {
        return time.toString().substring(0, "2030-01-15T08".length());
    }
}
