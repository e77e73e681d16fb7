package io.bidlake.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.bidlake.lake.Acceptable;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

class AcceptOptionTest {
    @Command
    private static final class Closing {
        @Mixin
        private AcceptOption accept = new AcceptOption();

        @Parameters
        private String month = "";
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "2030-01                                    | ''",
                "--accept 2030-01                           | correction unpriced no-advertiser rejected stale-rates no-details deletion unbilled",
                "2030-01 --accept                           | correction unpriced no-advertiser rejected stale-rates no-details deletion unbilled",
                "--accept=rejected,no-advertiser 2030-01    | no-advertiser rejected",
                "--accept held --accept=unpriced 2030-01    | unpriced held"
            })
    void itMayNameWhatItAccepts(String arguments, String accepted) {
        Closing command = CommandLine.populateCommand(new Closing(), arguments.split(" "));

        assertThat(command.month).isEqualTo("2030-01");
        assertThat(command.accept.accepted().stream()
                        .sorted()
                        .map(Acceptable::word)
                        .collect(Collectors.joining(" ")))
                .isEqualTo(accepted);
    }

    @Test
    void aMisspeltWordAcceptsNothing() {
        assertThatThrownBy(() -> CommandLine.populateCommand(new Closing(), "--accept=unprised", "2030-01"))
                .hasMessageContaining("unprised is none of [correction, unpriced");
    }
}
