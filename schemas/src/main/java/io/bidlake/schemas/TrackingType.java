package io.bidlake.schemas;

import io.bidlake.schemas.rows.Column;
import io.bidlake.schemas.rows.Row;
import java.util.Arrays;
import java.util.Optional;

/** What a tracking event reports. Tables store these names. */
public enum TrackingType {
    START,
    FIRST_QUARTILE,
    MIDPOINT,
    THIRD_QUARTILE,
    COMPLETE,
    SKIP,
    VIEWABLE,
    ERROR,
    WIN,
    LOSS;

    /** In any case, and with or without a separator, so that VAST's {@code firstQuartile} is one too. */
    public static Optional<TrackingType> named(String text) {
        String bare = text.replaceAll("[-_\\s]", "");
        return Arrays.stream(values())
                .filter(type -> type.name().replace("_", "").equalsIgnoreCase(bare))
                .findFirst();
    }

    public boolean isTypeOf(Row row) {
        return name().equals(row.get(Column.EVENT_TYPE));
    }

    /** Whether the row tells how a bid fared, which needs no impression. */
    public static boolean isOfBid(Row row) {
        return WIN.isTypeOf(row) || LOSS.isTypeOf(row);
    }

    /** Whether the row tells what became of an impression. */
    public static boolean isOfImpression(Row row) {
        return row.dataset() == Dataset.TRACKING_EVENTS && !isOfBid(row);
    }
}
