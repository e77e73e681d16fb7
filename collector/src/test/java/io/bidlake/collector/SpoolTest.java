package io.bidlake.collector;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SpoolTest {
    private static final int LIMIT = 3 << 20;

    @TempDir
    Path folder;

    private static RawRecord record(Object key) {
        return new RawRecord("clicks", key.toString(), "{\"click_id\":\"é\"}");
    }

    private static List<RawRecord> all(Spool spool) throws IOException {
        List<RawRecord> records = new ArrayList<>();
        for (long segment : spool.sealedSegments()) {
            records.addAll(spool.read(segment));
        }
        return records;
    }

    @Test
    void itIsBoundedAlsoAfterARestartAndHasRoomOnceASegmentIsSent() throws IOException {
        Path home = folder.resolve("spool");
        List<RawRecord> kept = new ArrayList<>();
        String padding = "x".repeat(1_000);
        try (Spool spool = new Spool(home, LIMIT)) {
            while (spool.append(record(padding + kept.size()))) {
                kept.add(record(padding + kept.size()));
            }
        }
        try (Spool spool = new Spool(home, LIMIT)) {
            assertThat(spool.append(record(padding + kept.size()))).isFalse();
            assertThat(all(spool)).isEqualTo(kept);
            assertThat(Arrays.stream(home.toFile().listFiles())
                            .mapToLong(file -> file.length())
                            .sum())
                    .isEqualTo(spool.bytes())
                    .isBetween(LIMIT - 1_100L, (long) LIMIT);

            spool.remove(spool.sealedSegments().get(0));
            assertThat(spool.append(record(padding))).isTrue();
            assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(
                            home.resolve(spool.sealedSegments().get(0) + ".spool"))))
                    .isEqualTo("rw-------");
        }
    }

    @Test
    void aLastRecordThatIsTornAnywhereCostsNoOther() throws IOException {
        String first = "clicks\t1\t{\"click_id\":\"é\"}\n";
        byte[] both = (first + first).getBytes(UTF_8);
        for (int length = both.length / 2; length < both.length; length++) {
            Path home = Files.createDirectory(folder.resolve("cut at " + length));
            Files.write(home.resolve("1.spool"), Arrays.copyOf(both, length));
            try (Spool spool = new Spool(home, LIMIT)) {
                spool.append(record(2));
                assertThat(all(spool)).containsExactly(record(1), record(2));
            }
        }
    }

    @Test
    void neitherADamagedLineNorAnOddKeyCostsAnotherRecord() throws IOException {
        Files.writeString(folder.resolve("1.spool"), "\0\0\0\nclicks\t1\t{\"click_id\":\"é\"}\n");
        try (Spool spool = new Spool(folder, LIMIT)) {
            spool.append(record("a\tb\nc"));
            assertThat(all(spool)).containsExactly(record(1), record("a b c"));
        }
    }
}
