package io.bidlake.job.alerts;

import io.bidlake.schemas.rows.Column;
import io.bidlake.schemas.rows.Row;
import io.bidlake.schemas.rows.RowLayout;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Something unusual in a campaign's minute. */
record Alert(Type type, boolean critical, long minute, double observed, double baseline) {
    /** Stored state names these. */
    enum Type {
        CTR_DROP("CTR fell to %.4f, from a usual %.4f"),
        CTR_SPIKE("CTR rose to %.4f, from a usual %.4f"),
        SPEND_SPIKE("Spend rose to $%.2f a minute, from a usual $%.2f"),
        IMPRESSIONS_STOPPED("Impressions fell to %.0f a minute, from a usual %.0f"),
        TRAFFIC_SURGE("Impressions rose to %.0f a minute, from a usual %.0f, with hardly any clicks"),
        BUDGET("$%.2f of the day's budget of $%.2f is spent");

        private final String wording;

        Type(String wording) {
            this.wording = wording;
        }
    }

    Row toRow(RowLayout layout, String campaign, @Nullable String advertiser) {
        return layout.newRow()
                .set(Column.CAMPAIGN_ID, campaign)
                .set(Column.ADVERTISER_ID, advertiser)
                .set(Column.ALERT_TYPE, type.name())
                .set(Column.SEVERITY, critical ? "CRITICAL" : "WARNING")
                .set(Column.WINDOW_START, minute)
                .set(Column.OBSERVED, observed)
                .set(Column.BASELINE, baseline)
                .set(Column.MESSAGE, String.format(Locale.ROOT, type.wording, observed, baseline));
    }
}
