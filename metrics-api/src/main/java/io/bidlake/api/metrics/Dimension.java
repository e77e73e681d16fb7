package io.bidlake.api.metrics;

import java.util.Locale;

/** What metrics can be grouped and filtered by. Only these names reach SQL. */
public enum Dimension {
    CAMPAIGN_ID,
    ADVERTISER_ID,
    AD_GROUP_ID,
    AD_ID,
    DEVICE_TYPE,
    COUNTRY,
    REGION;

    public String column() {
        return name().toLowerCase(Locale.ROOT);
    }

    @Override
    public String toString() {
        return column();
    }
}
