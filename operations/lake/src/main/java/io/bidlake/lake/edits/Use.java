package io.bidlake.lake.edits;

import io.bidlake.lake.FactTable;
import io.bidlake.lake.settle.Columns;
import io.bidlake.schemas.Dataset;
import io.bidlake.schemas.MetricColumns;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** What the commands need a data set's columns for. */
public enum Use {
    AUDIT,
    DOUBLED_IDS,
    METRICS,
    SETTLEMENT,
    STATEMENTS;

    private static final List<String> PLACE = List.of(
            "source_topic", "source_partition", "source_offset", "source_row_index", "source_row_count", "received_at");

    /** What does not work without it. */
    List<String> stops() {
        return switch (this) {
            case AUDIT -> List.of("verify", "maintain --reconcile", "close");
            case DOUBLED_IDS -> List.of("the search for doubled ids");
            case METRICS -> List.of("verify's check of the metrics", "maintain --reconcile", "close");
            case SETTLEMENT -> List.of("settle", "close");
            case STATEMENTS -> List.of("close");
        };
    }

    /** Whether it needs every row of the data set that is not a test. */
    boolean needsAllRows(Dataset dataset) {
        return switch (this) {
            case AUDIT, DOUBLED_IDS -> false;
            case METRICS -> isBilled(dataset) || dataset == Dataset.METRIC_DELTAS;
            case SETTLEMENT, STATEMENTS -> isBilled(dataset);
        };
    }

    private static boolean isBilled(Dataset dataset) {
        return FactTable.of(dataset).filter(FactTable.NOTICES::contains).isPresent();
    }

    public List<String> columns(Dataset dataset) {
        Optional<FactTable> fact = FactTable.of(dataset);
        List<String> names = switch (this) {
            case AUDIT ->
                fact.isPresent()
                        ? with(PLACE, "event_timestamp")
                        : dataset == Dataset.REJECTED_EVENTS ? with(PLACE, "reason") : List.of();
            case DOUBLED_IDS -> fact.map(FactTable::identifying).orElse(List.of());
            case METRICS ->
                isBilled(dataset)
                        ? with(
                                MetricColumns.DIMENSIONS.stream()
                                        .map(MetricColumns::inFacts)
                                        .toList(),
                                "event_timestamp",
                                "is_test",
                                "spend_usd",
                                "revenue_usd",
                                "cost",
                                "amount",
                                "refund_of",
                                "event_type",
                                "unbillable_reason")
                        : dataset == Dataset.METRIC_DELTAS ? dataset.columns() : List.of();
            case SETTLEMENT ->
                fact.isEmpty() || dataset == Dataset.NO_BIDS
                        ? List.of()
                        : with(new Columns(dataset).used(), "received_at", "source_partition", "source_offset");
            case STATEMENTS ->
                isBilled(dataset)
                        ? List.of(
                                "event_timestamp",
                                "received_at",
                                "advertiser_id",
                                "campaign_id",
                                "publisher_id",
                                "unbillable_reason",
                                "spend_usd",
                                "usd_rate",
                                "win_price",
                                "win_currency",
                                "multiplier",
                                "cost",
                                "cost_currency",
                                "attribution",
                                "event_type",
                                "amount",
                                "currency",
                                "revenue_usd",
                                "refund_of",
                                "refunded_order_timestamp",
                                "completes_refund",
                                "credited_usd")
                        : List.of();
        };
        return dataset.columns().stream().filter(names::contains).toList();
    }

    private static List<String> with(List<String> columns, String... more) {
        return Stream.concat(columns.stream(), Stream.of(more)).toList();
    }
}
