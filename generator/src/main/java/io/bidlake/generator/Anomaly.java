package io.bidlake.generator;

import io.bidlake.schemas.Dataset;
import io.bidlake.schemas.RawTopic;
import java.math.BigDecimal;
import java.util.Locale;

/** Ways in which a staged campaign goes wrong, each as one minute's impressions, their CTR and their CPM in cents. */
public enum Anomaly {
    CTR_DROP(1, 0.005, 250),
    CTR_SPIKE(1, 0.15, 250),
    SPEND_SPIKE(1, 0.05, 1_200),
    IMPRESSIONS_STOPPED(0, 0, 0),
    TRAFFIC_SURGE(7, 0.001, 40),
    /** It just carries on, past 90% and then all of the budget that the example file gives it. */
    BUDGET(1, 0.05, 250);

    static final int USUAL_IMPRESSIONS = 1_200;

    private final int volume;
    private final double ctr;
    private final int cents;

    Anomaly(int volume, double ctr, int cents) {
        this.volume = volume;
        this.ctr = ctr;
        this.cents = cents;
    }

    public String campaign() {
        return "staged-" + name().toLowerCase(Locale.ROOT).replace('_', '-');
    }

    /** Plans one minute of the campaign, up to the run's end. Clicks come evenly, so that only the anomaly stands out. */
    void play(long minute, boolean goesWrong, long end, String run, Auction.Events events) {
        Anomaly behaviour = goesWrong ? this : BUDGET;
        int count = USUAL_IMPRESSIONS * behaviour.volume;
        BigDecimal price = BigDecimal.valueOf(behaviour.cents, 2);
        for (int index = 0; index < count && minute + 60_000L * index / count < end; index++) {
            long time = minute + 60_000L * index / count;
            String id = campaign() + "-" + time + "-" + run;
            events.add(
                    RawTopic.IMPRESSIONS,
                    Draft.of(RawTopic.IMPRESSIONS.schema())
                            .set("impression_id", id)
                            .set("campaign_id", campaign())
                            .set("win_price", price)
                            .set("win_currency", "USD"),
                    time,
                    totals -> {
                        totals.row(Dataset.IMPRESSIONS);
                        totals.price("win_price", "USD", price);
                        totals.impression(new Totals.Owners(campaign(), null, null), price, "USD", time, true);
                    });
            if (Math.floor((index + 1) * behaviour.ctr) > Math.floor(index * behaviour.ctr)) {
                events.add(
                        RawTopic.CLICKS,
                        Draft.of(RawTopic.CLICKS.schema()).set("click_id", id).set("impression_id", id),
                        time,
                        totals -> {
                            totals.row(Dataset.CLICKS);
                            totals.click(new Totals.Owners(campaign(), null, null), BigDecimal.ZERO, "USD", time, true);
                        });
            }
        }
    }
}
