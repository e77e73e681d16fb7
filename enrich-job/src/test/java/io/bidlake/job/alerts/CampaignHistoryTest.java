package io.bidlake.job.alerts;

import static io.bidlake.job.alerts.CampaignHistory.DAY;
import static io.bidlake.job.alerts.CampaignHistory.MINUTE;
import static org.assertj.core.api.Assertions.assertThat;

import io.bidlake.settings.Budgets;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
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
            history.add(
                    new Activity("c", null, minute, Activity.Kind.ON_TIME, impressions, clicks, spend, spend),
                    minute,
                    Budgets.NONE);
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

    private static Budgets budgetOf(double dollars) {
        return Budgets.parse("campaign_id,daily_budget_usd\nc," + dollars);
    }

    /** Plays steps such as a=5, or =5 for no advertiser, against a budget of 100. Gives whom each alerts, and of what. */
    private String correct(String steps) throws IOException {
        List<String> alerts = new ArrayList<>();
        for (String step : steps.split(" ")) {
            String[] parts = step.split("=");
            history = CampaignHistory.of(history.toBytes());
            alerts.add(history.add(
                            Activity.correction(
                                    "c", parts[0].isEmpty() ? null : parts[0], minute, Double.parseDouble(parts[1])),
                            minute,
                            budgetOf(100))
                    .map(alert -> alert.advertiser() + ":" + Math.round(alert.observed()))
                    .orElse("-"));
        }
        return String.join(" ", alerts);
    }

    @ParameterizedTest
    @CsvSource({
        "a=60 b=60 a=30 b=45 a=10, - - a:90 b:105 a:100",
        // Unnamed spend counts with the only advertiser, who is told if it is at most a tenth.
        "=9 a=81 =1 a=9, - a:90 - a:100",
        "=50 a=45 a=5, - null:95 null:100",
        "=95 a=1 a=4, null:95 - null:100",
        "a=50 b=1 =50 =40 a=40, - - - null:90 a:90",
        "=50 a=45 b=1 a=45, - null:95 - a:90",
        // What is taken away makes room, and no mark alerts twice.
        "a=80 a=-30 a=39 a=1, - - - a:90",
        "a=95 a=-50 a=50 a=5, a:95 - - a:100",
        "=60 =-60 a=60 a=30, - - - a:90"
    })
    void eachAdvertiserHasATallyOfItsOwn(String steps, String expected) throws IOException {
        assertThat(correct(steps)).isEqualTo(expected);
    }

    @Test
    void unnamedSpendCountsApartIfAnotherHadTheIdYesterday() throws IOException {
        spend("b", minute - DAY, 1, 100);

        assertThat(correct("a=85 =5 a=5")).isEqualTo("- - a:90");
    }

    @Test
    void aCorrectionIsNoPartOfAMinute() throws IOException {
        play(60, 10_000, 200, 10);

        correct("a=500");

        assertThat(play(1, 10_000, 200, 10)).isEmpty();
        assertThat(play(1, 10_000, 200, 30.01)).containsExactly("SPEND_SPIKE");
    }

    @ParameterizedTest
    @CsvSource({"false, a=1 a=4, - a:100", "true, b=60 a=60 a=30, - - a:90"})
    void aDayWithoutTalliesIsItsOnlyAdvertisersOrElseNobodys(boolean wasShared, String steps, String expected)
            throws IOException {
        // $95, of which $5 name nobody, and a warning at a budget of 100.
        history = CampaignHistory.of(ByteBuffer.allocate(50)
                .putInt(0)
                .putInt(1)
                .putLong(minute)
                .putDouble(95)
                .put((byte) 1)
                .putInt(0)
                .putDouble(100)
                .put((byte) 0)
                .putShort((short) 1)
                .put((byte) 'a')
                .put((byte) (wasShared ? 1 : 0))
                .putDouble(5)
                .array());

        assertThat(correct(steps)).isEqualTo(expected);
    }

    /** Spends through the stored form, and gives the severity of the alert, or a dash. */
    private String spend(String advertiser, long time, double dollars, double budget) throws IOException {
        history = CampaignHistory.of(history.toBytes());
        return history.add(
                        new Activity("c", advertiser, time, Activity.Kind.LATE, 1, 0, dollars, dollars),
                        minute,
                        budgetOf(budget))
                .map(alert -> alert.critical() ? "CRITICAL" : "WARNING")
                .orElse("-");
    }

    @ParameterizedTest
    @CsvSource({
        "89/100 1/100 9/100 1/100 50/100, - WARNING - CRITICAL -",
        "150/100 1/100, CRITICAL -",
        // As doubles, these add up to 0.8999999999999999 and 0.9999999999999999.
        "0.7/1 0.2/1 0.1/1, - WARNING CRITICAL",
        "99999.99/100000 0.01/100000, WARNING CRITICAL",
        "100/100 1/200 79/200 20/200, CRITICAL - WARNING CRITICAL",
        "90/100 1/80 1/80, WARNING CRITICAL -"
    })
    void eachMarkOfEachBudgetAlertsOnce(String spendsAndBudgets, String expected) throws IOException {
        List<String> alerts = new ArrayList<>();
        for (String step : spendsAndBudgets.split(" ")) {
            String[] dollars = step.split("/");
            alerts.add(spend(null, minute, Double.parseDouble(dollars[0]), Double.parseDouble(dollars[1])));
        }

        assertThat(String.join(" ", alerts)).isEqualTo(expected);
    }

    @Test
    void lateSpendCountsInItsOwnDayAndThenAllIsForgotten() throws IOException {
        assertThat(spend(null, minute - MINUTE, 95, 100)).isEqualTo("WARNING");
        assertThat(spend(null, minute, 89, 100)).isEqualTo("-");
        assertThat(spend(null, minute - MINUTE, 5, 100)).isEqualTo("CRITICAL");
        assertThat(spend(null, minute, 1, 100)).isEqualTo("WARNING");
        assertThat(spend(null, minute - 2 * DAY, 500, 100)).isEqualTo("-");

        history.close(minute + 2 * DAY);
        assertThat(history.nextAfter(minute + 2 * DAY)).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({"a,a,a,a", "a,,a,a", "a,a,,", ",a,a,", ",,,", "a,a,b,", "a,b,a,", "b,a,a,"})
    void anAlertNamesAnAdvertiserOnlyIfNoOtherHasUsedTheCampaignsIdAndLittleSpendIsUnnamed(
            String yesterday, String earlier, String now, String expected) throws IOException {
        spend(yesterday, minute - DAY, 1, 100);
        spend(earlier, minute, 1, 100);
        spend(now, minute, 19, 100);

        assertThat(CampaignHistory.of(history.toBytes()).advertiser()).isEqualTo(expected);
    }

    @Test
    void aDayOfAnOlderSavepointKeepsItsWarningAndNamesNoAdvertiser() throws IOException {
        history = CampaignHistory.of(ByteBuffer.allocate(29)
                .putInt(0)
                .putInt(1)
                .putLong(minute)
                .putDouble(95)
                .put((byte) 1)
                .putInt(0)
                .array());

        assertThat(spend("a", minute, 1, 100)).isEqualTo("-");
        assertThat(spend("a", minute, 4, 100)).isEqualTo("CRITICAL");
        assertThat(history.advertiser()).isNull();
    }
}
