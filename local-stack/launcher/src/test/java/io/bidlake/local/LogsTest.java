package io.bidlake.local;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LogsTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            org.apache.kafka.common.errors.InvalidProducerEpochException: Producer attempted to produce with an old epoch. | Kafka has ended this writer
            org.apache.flink.util.SerializedThrowable: org.apache.kafka.common.errors.TimeoutException: Timed out waiting for a node assignment. | Kafka did not answer in time
            java.io.IOException: No space left on device | No space left on device
            """)
    void theLastCauseIsGivenInPlainWords(String cause, String words, @TempDir Path folder) throws IOException {
        Path log =
                Files.writeString(folder.resolve("job.log"), "The job failed\nCaused by: " + cause + "\n\tat a.B.c\n");

        assertThat(Logs.pointTo(log)).startsWith("see " + log + ", whose last error is: " + words);
    }
}
