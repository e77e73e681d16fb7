package io.bidlake.job.clock;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.LongStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class OutagesTest {
    @ParameterizedTest(name = "after {0} ms of silence, ends are trusted again in {1} ms")
    @CsvSource({"250,0", "2000,0", "12000,12000", "600000,15000"})
    void producersGetTimeToSendTheirBacklog(long silence, long catchUp) {
        Outages outages = new Outages(0);
        assertThat(outages.canTrust(240, 250)).isTrue();

        long back = 250 + silence;
        long trustedFrom = LongStream.iterate(back, time -> time + 250)
                .filter(time -> outages.canTrust(time, time))
                .findFirst()
                .orElseThrow();

        assertThat(trustedFrom - back).isEqualTo(catchUp);
    }
}
