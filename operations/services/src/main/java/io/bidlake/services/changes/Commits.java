package io.bidlake.services.changes;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.apache.iceberg.Snapshot;
import org.apache.iceberg.Table;
import org.jspecify.annotations.Nullable;

/** A table's history, as far as it is kept. */
public final class Commits {
    private Commits() {}

    /** Those after that snapshot, or without one all, oldest first. Empty if some have expired, or it was rolled back. */
    public static Optional<List<Snapshot>> since(Table table, @Nullable Long known) {
        List<Snapshot> commits = new ArrayList<>();
        Long next = newest(table);
        while (!Objects.equals(next, known)) {
            Snapshot snapshot = next == null ? null : table.snapshot(next);
            if (snapshot == null) {
                return Optional.empty();
            }
            commits.add(snapshot);
            next = snapshot.parentId();
        }
        Collections.reverse(commits);
        return Optional.of(commits);
    }

    /** The id of its current snapshot, which a table that never had a row lacks. */
    public static @Nullable Long newest(Table table) {
        return table.currentSnapshot() == null ? null : table.currentSnapshot().snapshotId();
    }
}
