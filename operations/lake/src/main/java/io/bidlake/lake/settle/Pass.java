package io.bidlake.lake.settle;

import static io.bidlake.schemas.Dataset.BID_REQUESTS;
import static io.bidlake.schemas.Dataset.BID_RESPONSES;
import static io.bidlake.schemas.Dataset.CLICKS;
import static io.bidlake.schemas.Dataset.CONVERSIONS;
import static io.bidlake.schemas.Dataset.IMPRESSIONS;
import static io.bidlake.schemas.Dataset.TRACKING_EVENTS;

import io.bidlake.lake.TableFiles;
import io.bidlake.schemas.Dataset;
import io.bidlake.schemas.rows.Column;
import io.bidlake.services.landing.Landings;
import io.bidlake.services.sql.Query;
import java.math.BigDecimal;
import java.util.List;
import org.apache.iceberg.catalog.Catalog;
import org.apache.iceberg.expressions.Expression;
import org.apache.iceberg.expressions.Expressions;

/** The kinds of rows that a plan takes in turn, parents first. Each sees the earlier ones as they will be. */
enum Pass {
    OF_IMPRESSIONS(
            IMPRESSIONS,
            "true",
            new Link(Column.REQUEST_ID, BID_REQUESTS),
            new Link(Column.REQUEST_ID, BID_RESPONSES),
            new Link(Column.REQUEST_ID, IMPRESSIONS),
            new Link(Column.IMPRESSION_ID, IMPRESSIONS)),
    OF_CLICKS(
            CLICKS,
            "true",
            new Link(Column.REQUEST_ID, BID_REQUESTS),
            new Link(Column.REQUEST_ID, BID_RESPONSES),
            new Link(Column.IMPRESSION_ID, IMPRESSIONS),
            new Link(Column.IMPRESSION_ID, CLICKS),
            new Link(Column.CLICK_ID, CLICKS)),
    OF_ORDERS(
            CONVERSIONS,
            "refund_of IS NULL",
            new Link(Column.CLICK_ID, CLICKS),
            new Link(Column.NAMED_CLICK_ID, CLICKS, Column.CLICK_ID),
            new Link(Column.USER_ID, CLICKS),
            new Link(Column.CONVERSION_ID, CONVERSIONS)),
    OF_REFUNDS(
            CONVERSIONS,
            "refund_of IS NOT NULL",
            new Link(Column.REFUND_OF, CONVERSIONS, Column.CONVERSION_ID),
            new Link(Column.REFUND_OF, CONVERSIONS),
            new Link(Column.CONVERSION_ID, CONVERSIONS)),
    OF_TRACKING_EVENTS(
            TRACKING_EVENTS,
            "true",
            new Link(Column.REQUEST_ID, BID_REQUESTS),
            new Link(Column.REQUEST_ID, BID_RESPONSES),
            new Link(Column.REQUEST_ID, IMPRESSIONS),
            new Link(Column.IMPRESSION_ID, IMPRESSIONS),
            new Link(Column.REQUEST_ID, TRACKING_EVENTS),
            new Link(Column.IMPRESSION_ID, TRACKING_EVENTS),
            new Link(Column.EVENT_ID, TRACKING_EVENTS));

    /** A row depends on those rows of another table, or of its own, that have its id in a column of theirs. */
    record Link(Column own, Dataset other, Column theirs) {
        Link(Column column, Dataset other) {
            this(column, other, column);
        }
    }

    private final Dataset table;
    private final String condition;

    @SuppressWarnings("ImmutableEnumChecker") // The list cannot be changed.
    private final List<Link> links;

    Pass(Dataset table, String condition, Link... links) {
        this.table = table;
        this.condition = condition;
        this.links = List.of(links);
    }

    Dataset table() {
        return table;
    }

    List<Link> links() {
        return links;
    }

    /** Those of its rows that meet the condition. */
    Query among(Query rows) {
        return Query.of("(:rows) AND " + condition).with("rows", rows);
    }

    /** Most lakes have no refunds, and many no tracking events, which the files' statistics show without a query. */
    boolean mayHaveRows(Catalog catalog) {
        Expression isRefund = Expressions.and(
                Expressions.notNull(Column.REFUND_OF.name()),
                Expressions.lessThanOrEqual(Column.AMOUNT.name(), BigDecimal.ZERO.setScale(6)));
        Expression isOne = this == OF_REFUNDS ? isRefund : Expressions.alwaysTrue();
        return (this != OF_REFUNDS && this != OF_TRACKING_EVENTS)
                || Landings.stored(catalog).loadAll(table).stream()
                        .anyMatch(each ->
                                !TableFiles.of(each.newScan().filter(isOne)).isEmpty());
    }
}
