package io.bidlake.job.files;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class WatchedFileTest {
    @Test
    void followsGoodEditsAndOutlivesBadOnes(@TempDir Path folder) throws IOException {
        Path file = Files.writeString(folder.resolve("a number"), "1");
        List<String> tried = new ArrayList<>();
        Supplier<Integer> watched = WatchedFile.of(
                file.toString(),
                text -> {
                    tried.add(text);
                    return Integer.parseInt(text);
                },
                0);

        Files.writeString(file, "oops");
        await().pollInSameThread().until(() -> watched.get() == 1 && tried.contains("oops"));
        Files.writeString(file, "\uFEFF22");

        await().pollInSameThread().until(() -> watched.get() == 22);
    }

    @Test
    void triesAFailedReadAgainThoughTheFileIsUnchanged(@TempDir Path folder) throws IOException {
        Path file = Files.writeString(folder.resolve("rates"), "1");
        AtomicInteger reads = new AtomicInteger();
        Supplier<String> watched = WatchedFile.of(
                file.toString(),
                text -> {
                    if (reads.incrementAndGet() == 2) {
                        throw new IllegalArgumentException("the store is away");
                    }
                    return text;
                },
                "");

        Files.writeString(file, "22");

        await().pollInSameThread().until(() -> watched.get().equals("22"));
    }

    @Test
    void waitsForAFileButNotForItsFolder(@TempDir Path folder) throws IOException {
        Supplier<String> watched =
                WatchedFile.onceThere(folder.resolve("columns").toString(), text -> text, "none");
        assertThat(watched.get()).isEqualTo("none");

        Files.writeString(folder.resolve("columns"), "some");
        await().pollInSameThread().until(() -> watched.get().equals("some"));
        assertThatThrownBy(() ->
                        WatchedFile.onceThere(folder.resolve("misspelt/columns").toString(), text -> text, ""))
                .hasMessageContaining("misspelt");
    }
}
