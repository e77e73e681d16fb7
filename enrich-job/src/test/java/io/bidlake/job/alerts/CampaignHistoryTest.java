package io.bidlake.job.alerts;

import static io.bidlake.job.alerts.CampaignHistory.DAY;
import static io.bidlake.job.alerts.CampaignHistory.MINUTE;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CampaignHistoryTest {
    private CampaignHistory history = new CampaignHistory();
    private long minute = 100 * DAY;

    /** Plays that many alike minutes, each through the stored form, and gives their alerts. */
    private List<String> play(int minutes, long impressions, long clicks, double spend) throws IOException {
        List<String> alerts = new ArrayList<>();
        for (int count = 0; count < minutes; count++, minute += MINUTE) {
            history.add(new Activity("c", minute, false, impressions, clicks, spend), minute, null);
            history = CampaignHistory.of(history.toBytes());
            history.close(minute).forEach(alert -> alerts.add(alert.type() + (alert.critical() ? "!" : "")));
        }
        return alerts;
    }

    // With 10,000 impressions at a CTR of 0.02, chance gives a sigma of 14 clicks.
    @ParameterizedTest
    @CsvSource({
        "10000,159,10,",
        "10000,157,10,CTR_DROP",
        "10000,129,10,CTR_DROP!",
        "10000,241,10,",
        "10000,243,10,CTR_SPIKE",
        "10000,271,10,CTR_SPIKE!",
        "1000,0,1,",
        "10000,200,30,",
        "10000,200,30.01,SPEND_SPIKE",
        "0,0,0,IMPRESSIONS_STOPPED!",
        "50000,99,10,TRAFFIC_SURGE!",
        "50000,101,10,CTR_DROP!",
        "49000,10,10,CTR_DROP!"
    })
    void anEpisodeRaisesItsAlertOnce(long impressions, long clicks, double spend, String alert) throws IOException {
        assertThat(play(60, 10_000, 200, 10)).isEmpty();

        assertThat(play(4, impressions, clicks, spend)).isEqualTo(alert == null ? List.of() : List.of(alert));
        assertThat(play(61, 10_000, 200, 10)).isEmpty();
        assertThat(play(1, impressions, clicks, spend))
                .as("a new episode")
                .isEqualTo(alert == null ? List.of() : List.of(alert));
    }

    @ParameterizedTest
    @CsvSource({"9,101,0", "10,100,0", "10,101,1"})
    void aStopNeedsTenSamplesOfOverAHundred(int samples, long impressions, int alerts) throws IOException {
        play(samples, impressions, 0, 0);

        assertThat(play(90, 0, 0, 0)).hasSize(alerts);
    }

    @Test
    void aBudgetAlertsOnceADayAndThenAllIsForgotten() {
        List<Boolean> alerted = Stream.of(
                        minute, minute + MINUTE, minute + 2 * MINUTE, minute + DAY, minute + DAY + MINUTE)
                .map(time -> history.add(new Activity("c", time, true, 1, 0, 45), time, 100.0)
                        .isPresent())
                .toList();

        assertThat(alerted).containsExactly(false, true, false, false, true);
        history.close(minute + 3 * DAY);
        assertThat(history.nextAfter(minute + 3 * DAY)).isEmpty();
    }
}
