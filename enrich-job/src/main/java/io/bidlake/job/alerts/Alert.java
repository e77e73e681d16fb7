package io.bidlake.job.alerts;

import io.bidlake.schemas.rows.Column;
import io.bidlake.schemas.rows.Row;
import io.bidlake.schemas.rows.RowLayout;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * Something unusual in a campaign's minute.
 *
 * @param advertiser the one who may be told of it
 * @param isShared for a budget, whether several advertisers use the campaign's id
 */
record Alert(
        Type type,
        boolean critical,
        long minute,
        double observed,
        double baseline,
        @Nullable String advertiser,
        @Nullable Boolean isShared) {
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

    Alert(Type type, boolean critical, long minute, double observed, double baseline) {
        this(type, critical, minute, observed, baseline, null, null);
    }

    Alert naming(@Nullable String owner) {
        return new Alert(type, critical, minute, observed, baseline, owner, isShared);
    }

    Row toRow(RowLayout layout, String campaign) {
        return layout.newRow()
                .set(Column.CAMPAIGN_ID, campaign)
                .set(Column.ADVERTISER_ID, advertiser)
                .set(Column.IS_CAMPAIGN_ID_SHARED, isShared)
                .set(Column.ALERT_TYPE, type.name())
                .set(Column.SEVERITY, critical ? "CRITICAL" : "WARNING")
                .set(Column.WINDOW_START, minute)
                .set(Column.OBSERVED, observed)
                .set(Column.BASELINE, baseline)
                .set(Column.MESSAGE, String.format(Locale.ROOT, type.wording, observed, baseline));
    }
}
