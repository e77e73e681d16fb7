package io.bidlake.lake;

import static org.assertj.core.api.Assertions.assertThat;

import org.apache.iceberg.DataFile;
import org.apache.iceberg.Table;
import org.junit.jupiter.api.Test;

class TableFilesTest {
    @Test
    void onlyTheDeletesOfRewrittenFilesAreDropped() {
        ListedTable listed = ListedTable.create();
        Table table = listed.table();
        DataFile kept = listed.append(0, 10);
        DataFile rewritten = listed.append(20, 30);
        table.newRowDelta()
                .addDeletes(listed.deletesOf(kept))
                .addDeletes(listed.deletesOf(rewritten))
                .commit();
        listed.compact(20, 30, rewritten);
        assertThat(table.currentSnapshot().summary()).containsEntry("total-delete-files", "2");

        TableFiles.dropUnusedDeletes(table, () -> {});

        assertThat(table.currentSnapshot().summary()).containsEntry("total-delete-files", "1");
        assertThat(table.currentSnapshot().operation()).isEqualTo("replace");
        assertThat(TableFiles.of(table.newScan()))
                .filteredOn(file -> !file.deletes().isEmpty())
                .extracting(file -> file.file().location())
                .containsExactly(kept.location());
    }
}
