package io.bidlake.rules;

import io.bidlake.schemas.Dataset;
import io.bidlake.schemas.rows.Column;

/** A kind of event that carries money, and the columns in which it has it. */
public record Billed(Column id, Column amount, Column currency, Column dollars) {
    private static final Billed IMPRESSION =
            new Billed(Column.IMPRESSION_ID, Column.WIN_PRICE, Column.WIN_CURRENCY, Column.SPEND_USD);
    private static final Billed CLICK =
            new Billed(Column.CLICK_ID, Column.COST, Column.COST_CURRENCY, Column.SPEND_USD);
    private static final Billed CONVERSION =
            new Billed(Column.CONVERSION_ID, Column.AMOUNT, Column.CURRENCY, Column.REVENUE_USD);

    public static Billed of(Dataset dataset) {
        return switch (dataset) {
            case IMPRESSIONS -> IMPRESSION;
            case CLICKS -> CLICK;
            case CONVERSIONS -> CONVERSION;
            default -> throw new IllegalArgumentException(dataset + " has no price");
        };
    }
}
