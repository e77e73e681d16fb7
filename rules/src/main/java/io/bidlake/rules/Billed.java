package io.bidlake.rules;

import io.bidlake.schemas.Dataset;
import io.bidlake.schemas.rows.Column;

/** A kind of event that can be charged for, and the columns in which it has its money. */
public record Billed(Column id, Column amount, Column currency, Column dollars) {
    private static final Billed IMPRESSION =
            new Billed(Column.IMPRESSION_ID, Column.WIN_PRICE, Column.WIN_CURRENCY, Column.SPEND_USD);
    private static final Billed CLICK =
            new Billed(Column.CLICK_ID, Column.COST, Column.COST_CURRENCY, Column.SPEND_USD);
    private static final Billed CONVERSION =
            new Billed(Column.CONVERSION_ID, Column.AMOUNT, Column.CURRENCY, Column.REVENUE_USD);

    /** Its rows have no money, so they read as those of a click without a cost. */
    private static final Billed TRACKING_EVENT =
            new Billed(Column.EVENT_ID, Column.COST, Column.COST_CURRENCY, Column.SPEND_USD);

    public static Billed of(Dataset dataset) {
        return switch (dataset) {
            case IMPRESSIONS -> IMPRESSION;
            case CLICKS -> CLICK;
            case CONVERSIONS -> CONVERSION;
            case TRACKING_EVENTS -> TRACKING_EVENT;
            default -> throw new IllegalArgumentException(dataset + " has no price");
        };
    }
}
