package io.bidlake.lake.settle;

import static java.util.Objects.requireNonNullElse;

import io.bidlake.schemas.Dataset;
import io.bidlake.services.changes.Spans;
import io.bidlake.services.sql.Query;
import io.bidlake.services.sql.Sql;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;

/** Works out in Trino what the rows of some event times should be, and writes those that are not to the journal. */
final class Planner {
    private static final Duration USUAL_ATTRIBUTION = Duration.ofHours(24);

    /** How much later than its conversion a named click may be dated, since servers' clocks differ. */
    private static final Duration CLOCK_SKEW = Duration.ofMinutes(1);

    private final Sql sql;
    private final BillingSetup setup;
    private final Instant completeSince;
    private final Duration window;
    private final Duration attribution;
    private final Consumer<String> status;

    /** Retention has left the facts alone from that time on. */
    Planner(Sql sql, BillingSetup setup, Instant completeSince, Consumer<String> status) {
        this.sql = sql;
        this.setup = setup;
        this.completeSince = completeSince;
        this.window = setup.policy().joinWindow();
        this.attribution = requireNonNullElse(setup.attributionWindow(), USUAL_ATTRIBUTION);
        this.status = status;
    }

    /** Takes the rows of those times, and all that rest on them. Gives the number that differ. */
    long plan(String plan, Spans changed) {
        status.accept("Settling the impressions");
        Spans impressions = withAffected(changed, Dataset.IMPRESSIONS, List.of("request_id", "impression_id"));
        long rows = write(plan, Dataset.IMPRESSIONS, impressions, joinAuctions(Dataset.IMPRESSIONS, impressions));

        status.accept("Settling the clicks");
        Spans clicks = withAffected(impressions, Dataset.CLICKS, List.of("request_id", "impression_id", "click_id"));
        rows += write(
                plan,
                Dataset.CLICKS,
                clicks,
                over("join-impressions", Dataset.CLICKS, clicks)
                        .with("joined_to_auctions", joinAuctions(Dataset.CLICKS, clicks))
                        .with(
                                "impressions",
                                notices(
                                        plan,
                                        Dataset.IMPRESSIONS,
                                        "impression_id",
                                        clicks.widened(window, window),
                                        ids(Dataset.CLICKS, List.of("impression_id"), clicks))));

        // Conversions are few, so all are taken that a click or another report of the same order could reach.
        status.accept("Settling the conversions");
        Spans conversions = clicks.widened(window, Collections.max(List.of(window, attribution)));
        Spans reach = conversions.widened(attribution, CLOCK_SKEW);
        return rows
                + write(
                        plan,
                        Dataset.CONVERSIONS,
                        conversions,
                        over("attribute", Dataset.CONVERSIONS, conversions)
                                .with("stored", over("stored", Dataset.CONVERSIONS, conversions))
                                .with("attribution_window", attribution.toMillis())
                                // Where the job's window is not known, it may be longer, so what the job attributed is
                                // never too old.
                                .with(
                                        "longest_window",
                                        setup.attributionWindow() == null ? Long.MAX_VALUE : attribution.toMillis())
                                .with(
                                        "clicks_by_id",
                                        notices(
                                                plan,
                                                Dataset.CLICKS,
                                                "click_id",
                                                reach,
                                                ids(
                                                        Dataset.CONVERSIONS,
                                                        List.of("click_id", "named_click_id"),
                                                        conversions)))
                                .with(
                                        "clicks_by_user",
                                        notices(
                                                plan,
                                                Dataset.CLICKS,
                                                "user_id",
                                                reach,
                                                ids(Dataset.CONVERSIONS, List.of("user_id"), conversions))));
    }

    /** Adds the times at which the table has a row that shares one of those ids with a row of the spans. */
    private Spans withAffected(Spans spans, Dataset table, List<String> keys) {
        List<Query> changedIds = new ArrayList<>(List.of(
                ids(Dataset.BID_REQUESTS, List.of("request_id"), spans),
                ids(Dataset.BID_RESPONSES, List.of("request_id"), spans),
                ids(table, keys, spans)));
        if (table == Dataset.CLICKS) {
            changedIds.add(ids(Dataset.IMPRESSIONS, List.of("impression_id"), spans));
        }
        Spans more = new Spans().addAll(spans);
        sql.forEachRow(
                over("affected-times", table, spans)
                        .with("keys", Query.names(keys))
                        .with("changed_ids", Query.joined("UNION ALL", changedIds)),
                row -> more.add(Instant.parse(String.valueOf(row.get(0))), Instant.parse(String.valueOf(row.get(1)))));
        return more;
    }

    private static Query ids(Dataset table, List<String> columns, Spans spans) {
        return Query.of("SELECT id FROM :table CROSS JOIN UNNEST(ARRAY[:columns]) AS ids (id) WHERE :in_spans")
                .with("table", Query.table(table.view()))
                .with("columns", Query.names(columns))
                .with("in_spans", spans.condition());
    }

    private Query joinAuctions(Dataset table, Spans spans) {
        Function<Dataset, Query> parents = dataset -> Query.file("settle/parents")
                .with(
                        "rows",
                        over("auction-rows", dataset, spans).with("ids", ids(table, List.of("request_id"), spans)));
        return over("join-auctions", table, spans)
                .with("stored", over("stored", table, spans))
                .with("bids", parents.apply(Dataset.BID_RESPONSES))
                .with("requests", parents.apply(Dataset.BID_REQUESTS))
                .with("of_bids", Columns.inherited(Dataset.BID_RESPONSES))
                .with("of_requests", Columns.inherited(Dataset.BID_REQUESTS));
    }

    private Query notices(String plan, Dataset table, String key, Spans reach, Query ids) {
        return Query.file("settle/parents")
                .with(
                        "rows",
                        over("notice-rows", table, reach)
                                .with("plan", plan)
                                .with("key", Query.name(key))
                                .with("key_name", key)
                                .with("ids", ids));
    }

    private long write(String plan, Dataset table, Spans spans, Query joined) {
        // Trino takes seconds to compile the plan, whatever the number of rows.
        if (sql.query(Query.of("SELECT 1 FROM :table WHERE :in_spans LIMIT 1")
                        .with("table", Query.table(table.view()))
                        .with("in_spans", spans.condition()))
                .isEmpty()) {
            return 0;
        }
        // The columns of its amount, currency, own id, and the id that its repeats share.
        List<String> names = switch (table) {
            case IMPRESSIONS -> List.of("win_price", "win_currency", "impression_id", "request_id");
            case CLICKS -> List.of("cost", "cost_currency", "click_id", "impression_id");
            default -> List.of("amount", "currency", "conversion_id", "conversion_id");
        };
        return sql.execute(over("plan", table, spans)
                .with("functions", over("functions", table, spans).with("flags", Columns.FLAGS))
                .with("joined", joined)
                .with("plan", plan)
                .with("amount", names.get(0))
                .with("currency", names.get(1))
                .with("id", Query.name(names.get(2)))
                .with("parent_id", Query.name(names.get(3)))
                .with("dollars", Columns.dollars(table))
                .with("settled", Columns.settled(table))
                .with("columns", Columns.used(table))
                .with("default_currency", setup.policy().defaultCurrency())
                .with("reasons", setup.policy().reasons())
                .with("rates", setup.ratesIn(spans))
                .with("rates_are_examples", setup.ratesAreExamples())
                .with("siblings_complete_since", completeSince.plus(window)));
    }

    /** A statement with the parameters that follow from a table and its spans. */
    private Query over(String file, Dataset table, Spans spans) {
        return Query.file("settle/" + file)
                .with("table", Query.table(table.view()))
                .with("table_name", table.table())
                .with("in_spans", spans.condition())
                .with("in_reach", spans.widened(window, window).condition())
                .with("join_window", window.toMillis())
                .with("facts", Columns.facts(table))
                .with("inherited", Columns.inherited(table))
                .with("compared", Columns.compared(table))
                .with("binding", Columns.binding(table))
                .with("ownable", Columns.ownable(table));
    }
}
