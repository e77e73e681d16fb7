package io.bidlake.books.charges;

/** What a line is for. Tables store these names. */
public enum Item {
    MEDIA,
    IMPRESSIONS,
    VIEWABLE_IMPRESSIONS,
    CLICKS,
    COMPLETED_VIEWS,
    CONVERSIONS,
    REVENUE_SHARE,
    FEE,
    MINIMUM,
    OVERDELIVERY,
    MANUAL;

    /** Whether it comes from events, and not from a month's terms or a person. */
    public boolean isForEvents() {
        return compareTo(FEE) < 0;
    }
}
