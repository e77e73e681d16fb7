package io.bidlake.rules;

import io.bidlake.schemas.rows.Column;
import io.bidlake.schemas.rows.OwnColumns;
import io.bidlake.schemas.rows.Row;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Whom an event names. Each exchange, advertiser and publisher may number its own events. */
public record Parties(
        @Nullable String exchange,
        @Nullable String advertiser,
        @Nullable String publisher) {
    private static final List<Column> COLUMNS = List.of(Column.EXCHANGE, Column.ADVERTISER_ID, Column.PUBLISHER_ID);

    /** Those of its own message, whatever it has inherited since. */
    public static Parties namedBy(Row row) {
        return of(column -> OwnColumns.gave(row, column) ? row.text(column) : null);
    }

    public static Parties of(Function<Column, @Nullable String> values) {
        return new Parties(
                values.apply(Column.EXCHANGE), values.apply(Column.ADVERTISER_ID), values.apply(Column.PUBLISHER_ID));
    }

    /** As the job keeps them, of a row that is not joined yet. */
    public static Facts factsOf(Row row) {
        return Facts.of(row, COLUMNS);
    }

    /** Two events with one id are the same, unless this is true. */
    public boolean contradict(Parties other) {
        return differ(exchange, other.exchange)
                || differ(advertiser, other.advertiser)
                || differ(publisher, other.publisher);
    }

    Parties filledFrom(Parties other) {
        return new Parties(
                exchange != null ? exchange : other.exchange,
                advertiser != null ? advertiser : other.advertiser,
                publisher != null ? publisher : other.publisher);
    }

    static boolean differ(@Nullable String one, @Nullable String other) {
        return one != null && other != null && !one.equals(other);
    }
}
