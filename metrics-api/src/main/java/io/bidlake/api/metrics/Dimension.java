package io.bidlake.api.metrics;

import static java.util.Objects.requireNonNullElse;

import io.bidlake.schemas.Countries;
import io.bidlake.schemas.DeviceType;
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

    /** As ingest would store it. */
    public String stored(String value) {
        return switch (this) {
            case DEVICE_TYPE -> DeviceType.nameOf(value);
            case COUNTRY -> requireNonNullElse(Countries.alpha3(value), value);
            default -> value;
        };
    }

    @Override
    public String toString() {
        return column();
    }
}
