package io.bidlake.intake.send;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.bidlake.schemas.RawTopic;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

/** Messages that the IAB, exchanges and library authors have published. They are not part of the repository. */
class PublicMessagesTest {
    private static final Path FOLDER = Path.of(System.getProperty("openrtb", "../../../shared/openrtb"));

    @TestFactory
    Stream<DynamicTest> eachGivesItsExpectedOutcome() throws IOException {
        assumeTrue(Files.isDirectory(FOLDER), "Set -Dopenrtb to a folder with the messages and their expected.tsv.");
        return Files.readAllLines(FOLDER.resolve("expected.tsv")).stream()
                .skip(1)
                .map(line -> line.split("\t"))
                .map(expected -> DynamicTest.dynamicTest(expected[0], () -> {
                    Sending sending = Sending.of(
                            expected[0].startsWith("requests") ? RawTopic.BID_REQUESTS : RawTopic.BID_RESPONSES,
                            FOLDER.resolve(expected[0]));

                    assertThat(sending.values("table"))
                            .as("%s", sending.report())
                            .isEqualTo(Collections.nCopies(Integer.parseInt(expected[2]), "db." + expected[1]));
                    if (expected[2].equals("0")) {
                        assertThat(sending.summary())
                                .as("%s", sending.report())
                                .endsWith("1 rejected (1 " + expected[1] + ").");
                    }
                }));
    }
}
