package io.bidlake.lake.maintain;

import static org.assertj.core.api.Assertions.assertThat;

import io.bidlake.lake.ListedTable;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.iceberg.DataFile;
import org.junit.jupiter.api.Test;

class CompactionTest {
    private static final long MEGABYTE = 1 << 20;

    private final ListedTable listed = ListedTable.create();

    private List<Set<String>> groupsAtHalfPastTen() {
        return Compaction.newFileGroups(listed.table(), 16 * MEGABYTE, ListedTable.at(630)).stream()
                .map(group -> group.stream().map(file -> file.file().location()).collect(Collectors.toSet()))
                .toList();
    }

    private static Set<String> group(DataFile... files) {
        return Stream.of(files).map(DataFile::location).collect(Collectors.toSet());
    }

    @Test
    void recentFilesGoByTheHourOfTheirNewestEventAndOlderOnesTogether() {
        Set<String> thisHour = group(listed.append(600, 610), listed.append(5, 620), listed.append(620, 700));
        Set<String> atSeven = group(listed.append(420, 430), listed.append(400, 479));
        Set<String> older = group(listed.append(0, 10), listed.append(400, 419));
        // Alone in its hour, and alone in its day.
        listed.append(540, 550);
        listed.append(-20, -10);

        assertThat(groupsAtHalfPastTen()).containsExactlyInAnyOrder(thisHour, atSeven, older);
    }

    @Test
    void aLargerFileWaitsUntilTheOthersAddUpToIt() {
        DataFile larger = listed.append(0, 100, 8 * MEGABYTE);
        DataFile one = listed.append(0, 10, 3 * MEGABYTE);
        DataFile other = listed.append(0, 10, 3 * MEGABYTE);
        assertThat(groupsAtHalfPastTen()).containsExactly(group(one, other));

        DataFile third = listed.append(0, 10, 3 * MEGABYTE);
        assertThat(groupsAtHalfPastTen()).containsExactly(group(larger, one, other, third));
    }

    @Test
    void aFileWithDeletedRowsIsRewrittenWhateverItsSize() {
        listed.append(0, 100, 200 * MEGABYTE);
        DataFile marked = listed.append(0, 100, 100 * MEGABYTE);
        listed.table().newRowDelta().addDeletes(listed.deletesOf(marked)).commit();

        assertThat(groupsAtHalfPastTen()).containsExactly(group(marked));
    }
}
