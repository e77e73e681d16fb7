package io.bidlake.lake.settle;

import io.bidlake.lake.SpendLimit;
import io.bidlake.rules.Pricing;
import io.bidlake.rules.Review.Change;
import io.bidlake.schemas.Dataset;
import io.bidlake.schemas.Measures;
import io.bidlake.schemas.rows.Column;
import io.bidlake.services.Numerals;
import io.bidlake.services.changes.Spans;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Predicate;

/** What a plan changes in one table. */
final class Correction {
    private final Dataset table;
    private final Spans times = new Spans();

    private boolean movesDollars;

    private long rows;

    /** How many of the rows go with a new campaign, or to their first. */
    private long moved;

    private Measures gain = Measures.NONE;

    Correction(Dataset table) {
        this.table = table;
    }

    /** Parents first. */
    static List<Correction> of(Journal journal, String plan, Predicate<Change> counts) {
        Map<Dataset, Correction> byTable = new EnumMap<>(Dataset.class);
        journal.forEach(plan, change -> {
            if (counts.test(change)) {
                byTable.computeIfAbsent(change.before().dataset(), Correction::new)
                        .add(change);
            }
        });
        return List.copyOf(byTable.values());
    }

    static Instant dayOf(Change change) {
        return Instant.ofEpochMilli(change.before().eventTime()).truncatedTo(ChronoUnit.DAYS);
    }

    /** How many dollars change, or change hands. */
    static BigDecimal sizeOf(Change change) {
        Measures before = Pricing.measures(change.before());
        Measures after = Pricing.measures(change.after());
        Measures more = after.plus(before.negated());
        Object advertiser = change.before().get(Column.ADVERTISER_ID);
        return advertiser != null && !advertiser.equals(change.after().get(Column.ADVERTISER_ID))
                ? before.spend().max(after.spend())
                : more.spend().abs().max(billable(more).abs());
    }

    void add(Change change) {
        Measures more = Pricing.measures(change.after())
                .plus(Pricing.measures(change.before()).negated());
        Instant time = Instant.ofEpochMilli(change.before().eventTime());
        times.add(time, time);
        movesDollars |= sizeOf(change).signum() != 0;
        rows++;
        moved += Objects.equals(
                        change.before().get(Column.CAMPAIGN_ID), change.after().get(Column.CAMPAIGN_ID))
                ? 0
                : 1;
        gain = gain.plus(more);
    }

    private static BigDecimal billable(Measures measures) {
        return measures.spend().subtract(measures.unbillableSpend());
    }

    /** A line for each table. */
    static List<String> describe(String verb, List<Correction> corrections) {
        Map<Dataset, Correction> byTable = new EnumMap<>(Dataset.class);
        for (Correction correction : corrections) {
            Correction sum = byTable.computeIfAbsent(correction.table, Correction::new);
            sum.rows += correction.rows;
            sum.moved += correction.moved;
            sum.gain = sum.gain.plus(correction.gain);
        }
        return byTable.values().stream()
                .map(sum -> verb + Numerals.count(sum.rows) + (sum.rows == 1 ? " row of " : " rows of ")
                        + sum.table.table() + ": " + Numerals.count(sum.moved) + " with a new campaign, spend "
                        + SpendLimit.signed(sum.gain.spend()) + ", billable spend "
                        + SpendLimit.signed(billable(sum.gain)) + ".")
                .toList();
    }

    boolean changesMoney() {
        return moved > 0 || movesDollars || gain.videoCompletes() != 0 || gain.viewableImpressions() != 0;
    }

    Dataset table() {
        return table;
    }

    Spans times() {
        return times;
    }

    long rows() {
        return rows;
    }
}
