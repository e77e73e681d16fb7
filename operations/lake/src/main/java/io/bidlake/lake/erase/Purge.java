package io.bidlake.lake.erase;

import io.bidlake.lake.LockedLake;
import io.bidlake.lake.TableFiles;
import io.bidlake.lake.TimeTravel;
import io.bidlake.services.Failure;
import io.bidlake.services.Polling;
import io.bidlake.services.connect.ControlTopic;
import io.bidlake.services.sql.Query;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BooleanSupplier;
import org.apache.iceberg.ManifestFile;
import org.apache.iceberg.ManifestFiles;
import org.apache.iceberg.SnapshotRef;
import org.apache.iceberg.Table;
import org.apache.iceberg.catalog.TableIdentifier;
import org.apache.iceberg.io.FileIO;

/** Gets rid of the files that still hold what a table's rows no longer show. */
record Purge(LockedLake lake) {
    private static final Duration PATIENCE = Duration.ofMinutes(1);
    /** Trino works out its cut-off a little later than we do. */
    private static final Duration MARGIN = Duration.ofSeconds(3);

    /** An update leaves the old row in its file, and only marks it as deleted. */
    void rewrite(String name) {
        TableFiles files = new TableFiles(lake, TableIdentifier.parse(name));
        files.rewrite(TableFiles.of(files.load().newScan()).stream()
                .filter(file -> !file.deletes().isEmpty())
                .toList());
        // A manifest goes on listing a removed file, with its least and greatest values.
        files.execute(Query.of("optimize_manifests"));
    }

    /** Drops the tags that show any of the rows, in files since the cursor. A branch is someone's work, so it is only named. */
    List<String> dropTags(Erasures.Rows rows, Map<String, Long> cursor) {
        List<String> report = new ArrayList<>();
        List<String> tags = new ArrayList<>();
        Table table = lake.deployment().table(rows.table());
        new TreeMap<>(table.refs()).forEach((name, reference) -> {
            if (name.equals(SnapshotRef.MAIN_BRANCH)
                    || rows.since(cursor, table, table.snapshot(reference.snapshotId())).stream()
                            .noneMatch(some -> shows(some, name))) {
                return;
            }
            if (reference.isTag()) {
                tags.add(name);
            }
            report.add(
                    reference.isTag()
                            ? "Dropped the tag " + name + " of " + rows.table() + "."
                            : "The branch " + name + " of " + rows.table() + " holds the data until you drop it.");
        });
        if (!tags.isEmpty()) {
            TimeTravel.change(lake, table, change -> tags.forEach(change::removeTag));
        }
        return report;
    }

    private boolean shows(Erasures.Rows rows, String reference) {
        try {
            return !lake.sql()
                    .query(Query.of("SELECT 1 FROM :table FOR VERSION AS OF :reference WHERE (:condition\n) LIMIT 1")
                            .with("table", Query.table(rows.table()))
                            .with("reference", reference)
                            .with("condition", rows.condition()))
                    .isEmpty();
        } catch (Failure e) {
            // It is from before one of the columns was added, and may hold the others.
            if (String.valueOf(e.getMessage()).contains("cannot be resolved")) {
                return true;
            }
            throw e;
        }
    }

    /** Of snapshots from before that time. False if they must stay, because they tell a stalled sink which files it has committed. */
    boolean expire(String name, Instant rewritten) {

        List<ControlTopic> controls = lake.deployment().connect().sinks().stream()
                .filter(sink -> sink.mayFill(name))
                .map(sink -> new ControlTopic(lake.topics(), sink))
                .toList();
        BooleanSupplier hasMovedOn = () -> {
            Duration since = Duration.between(rewritten, lake.now()).minus(MARGIN);
            return !since.isNegative()
                    && controls.stream()
                            .allMatch(control -> control.uncommitted().age().compareTo(since) <= 0);
        };
        if (!Polling.until(hasMovedOn, PATIENCE)) {
            return false;
        }
        TableFiles files = new TableFiles(lake, TableIdentifier.parse(name));
        Table table = files.load();
        Set<String> promised = liveFiles(table);
        table.snapshots()
                .forEach(snapshot ->
                        snapshot.removedDataFiles(table.io()).forEach(file -> promised.add(file.location())));
        files.expireSnapshotsBefore(rewritten);
        table.refresh();
        promised.removeAll(liveFiles(table));
        List<String> left = promised.stream()
                .filter(path -> !isGoneOnceDeleted(table.io(), path))
                .toList();
        if (!left.isEmpty()) {
            throw new Failure(
                    "The rows are cleared, but the store has not deleted these files. Delete them, and erase again:\n"
                            + String.join("\n", left));
        }
        return true;
    }

    /** The data files that any snapshot shows. */
    private static Set<String> liveFiles(Table table) {
        Set<ManifestFile> manifests = new HashSet<>();
        table.snapshots().forEach(snapshot -> manifests.addAll(snapshot.dataManifests(table.io())));
        Set<String> paths = new HashSet<>();
        manifests.forEach(manifest ->
                paths.addAll(TableFiles.toList(ManifestFiles.readPaths(manifest, table.io(), table.specs()))));
        return paths;
    }

    /** Expiry leaves what the current snapshot has removed, and says nothing when the store refuses. */
    private boolean isGoneOnceDeleted(FileIO store, String path) {
        try {
            if (store.newInputFile(path).exists()) {
                store.deleteFile(path);
                return !store.newInputFile(path).exists();
            }
            return true;
        } catch (RuntimeException refused) {
            return false;
        }
    }
}
