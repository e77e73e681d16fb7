package io.bidlake.lake;

import static io.bidlake.lake.ListedTable.at;
import static org.assertj.core.api.Assertions.assertThat;

import io.bidlake.schemas.Dataset;
import io.bidlake.services.Notes;
import io.bidlake.services.changes.Changes;
import io.bidlake.services.changes.Changes.Change;
import io.bidlake.services.landing.Landings;
import io.bidlake.services.sums.Summed;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.iceberg.DataFile;
import org.apache.iceberg.Table;
import org.junit.jupiter.api.Test;

class ChangesTest {
    private final ListedTable listed = ListedTable.create();
    private final Table table = listed.table();

    private Changes since(Map<String, Long> cursor) {
        return new Changes(List.of(table), "event_timestamp", cursor);
    }

    private static Change file(int first, int last) {
        return new Change(at(first), at(last), 10, at(first + 1), false, true);
    }

    @Test
    void anEmptyCursorListsEachPresentFileOnce() {
        assertThat(since(Map.of()).all()).isEmpty();
        listed.compact(0, 20, listed.append(0, 10), listed.append(10, 20));
        listed.append(30, 40);

        Changes changes = since(Map.of());
        assertThat(changes.all()).containsExactlyInAnyOrder(file(0, 20), file(30, 40));
        assertThat(changes.hasLostTrack()).isFalse();
        assertThat(since(changes.cursor()).all()).isEmpty();
    }

    @Test
    void compactedOldRowsAreNotNewWhileTheSnapshotsCanTell() {
        DataFile old = listed.append(0, 10);
        Map<String, Long> cursor = Changes.cursorAt(table);
        listed.compact(0, 70, old, listed.append(60, 70));
        assertThat(since(cursor).all()).containsExactly(file(60, 70));

        listed.expireAllButCurrent();
        assertThat(since(cursor).all()).containsExactly(file(0, 70));
        assertThat(since(cursor).hasLostTrack()).isTrue();
    }

    @Test
    void theCursorsOwnSnapshotMayExpire() {
        listed.append(0, 10);
        Map<String, Long> cursor = Changes.cursorAt(table);
        listed.append(60, 70);
        listed.expireAllButCurrent();

        assertThat(since(cursor).all()).containsExactly(file(60, 70));
        assertThat(since(cursor).hasLostTrack()).isFalse();
    }

    @Test
    void aRemovalIsItsDayAndAnUpdateIsItsNewFile() {
        DataFile dropped = listed.append(-20, -10);
        DataFile marked = listed.append(0, 10);
        DataFile updated = listed.append(1500, 1510);
        Map<String, Long> cursor = Changes.cursorAt(table);
        table.newDelete().deleteFile(dropped).commit();
        table.newRowDelta().addDeletes(listed.deletesOf(marked)).commit();
        table.newRowDelta()
                .addDeletes(listed.deletesOf(updated))
                .addRows(listed.file(1500, 1510, 1))
                .commit();

        assertThat(since(cursor).all())
                .containsExactlyInAnyOrder(
                        Change.removalFrom(at(-1440)),
                        Change.removalFrom(at(0)),
                        new Change(at(1500), at(1510), 10, at(1501), false, false));
    }

    @Test
    void afterARollbackEverythingIsNew() {
        DataFile deleted = listed.append(0, 10);
        long before = table.currentSnapshot().snapshotId();
        table.newDelete().deleteFile(deleted).commit();
        Map<String, Long> cursor = Changes.cursorAt(table);
        table.manageSnapshots().rollbackTo(before).commit();
        listed.append(60, 70);

        assertThat(since(cursor).all()).containsExactlyInAnyOrder(file(0, 10), file(60, 70));
        assertThat(since(cursor).hasLostTrack()).isTrue();
    }

    @Test
    void theFilesSinceACursorIncludeACompactionsOutput() {
        listed.append(0, 10);
        DataFile old = listed.append(20, 30);
        Map<String, Long> cursor = Changes.cursorAt(table);
        assertThat(Changes.filesSince(table, table.currentSnapshot(), cursor)).contains(List.of());
        DataFile merged = listed.compact(20, 70, old, listed.append(60, 70));

        assertThat(Changes.filesSince(table, table.currentSnapshot(), cursor)).contains(List.of(merged.location()));
        assertThat(Changes.filesSince(table, table.currentSnapshot(), Map.of())).isEmpty();
    }

    @Test
    void theSumsCarryOnFromTheSnapshotIdsOfEarlierReleases() {
        listed.append(0, 10);
        Notes.auditTrail(listed.catalog())
                .updateProperties()
                .set(
                        "bidlake.summed",
                        "{\"until\":null,\"snapshots\":{\"db.impressions\":{\"%s\":%d}}}"
                                .formatted(table.uuid(), table.currentSnapshot().snapshotId()))
                .commit();
        listed.append(60, 70);
        assertThat(unsummed()).contains(List.of(file(60, 70)));

        listed.expireAllButCurrent();
        assertThat(unsummed()).isEmpty();
    }

    private Optional<List<Change>> unsummed() {
        return new Notes(listed.catalog())
                .get(Summed.NOTE)
                .orElseThrow()
                .changes(Landings.stored(listed.catalog()), Dataset.IMPRESSIONS)
                .map(Changes::all);
    }
}
