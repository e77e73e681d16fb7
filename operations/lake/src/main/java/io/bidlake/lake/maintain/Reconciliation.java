package io.bidlake.lake.maintain;

import io.bidlake.lake.AuditTrail;
import io.bidlake.lake.AuditTrail.Action;
import io.bidlake.lake.LockedLake;
import io.bidlake.lake.SpendLimit;
import io.bidlake.lake.TimeRange;
import io.bidlake.lake.edits.Damage;
import io.bidlake.lake.edits.Use;
import io.bidlake.lake.settle.BillingSetup;
import io.bidlake.lake.verify.MetricCheck;
import io.bidlake.lake.verify.MetricCheck.Difference;
import io.bidlake.lake.verify.Verification;
import io.bidlake.schemas.Dataset;
import io.bidlake.schemas.MetricColumns;
import io.bidlake.services.CatchUp;
import io.bidlake.services.Failure;
import io.bidlake.services.landing.Landings;
import io.bidlake.services.sql.Query;
import io.bidlake.settings.BillingPolicy;
import io.bidlake.settings.PlainJson;
import java.math.BigDecimal;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Removes what is doubled in the facts, then makes the metrics equal them.  */
public record Reconciliation(LockedLake lake, Duration tagAge) {
    private static final int ROWS_PER_INSERT = 500;
    private static final String REFUSED =
            "Nothing was reconciled, because the metrics would be made to match facts that are incomplete.";

    /** Which changes of spend wait for a person, if they are large. */
    public enum Limit {
        ALL,
        /** A repair is expected to bring spend back. */
        LOSSES,
        NONE
    }

    public List<String> run(boolean dryRun, Limit limit) {
        Damage damage = checkFacts();
        Verification.Result messages =
                new Verification(lake.deployment(), CatchUp.PATIENCE, lake::status).ofMessages(Map.of());
        if (messages.audit().lost() > 0) {
            throw new Failure(String.join("\n", messages.problems()) + "\n" + REFUSED);
        }
        BillingPolicy policy = BillingSetup.of(lake.deployment().profile()).policy();
        Instant change = lake.now().truncatedTo(ChronoUnit.MILLIS);
        List<Surplus.Spend> doubled = new Surplus(lake, damage, policy.joinWindow(), change, tagAge).spend();
        List<Difference> differences = differences();
        BigDecimal inFacts = doubled.stream()
                .map(day -> day.copied().add(day.resent()))
                .reduce(BigDecimal.ZERO, BigDecimal::subtract);
        String forecast = "Reconciling would change spend by "
                + inDollars(inFacts, spendOf(differences).add(inFacts));
        SpendLimit most = new SpendLimit(lake.sql(), policy);
        Map<Instant, BigDecimal> inMetrics = sizes(doubled, differences, limit);
        Optional<String> excess = most.excess(
                        doubled.stream()
                                .collect(Collectors.toMap(Surplus.Spend::day, Surplus.Spend::redated, BigDecimal::add)),
                        List.of("duplicates whose times differ, and which may be other events"))
                .or(() -> most.excess(inMetrics, List.of("metrics that differ from the facts")))
                .filter(unused -> limit != Limit.NONE)
                .map(SpendLimit.Excess::reason);
        if (dryRun) {
            return Stream.concat(Stream.of(forecast), excess.stream()).toList();
        } else if (excess.isPresent()) {
            throw new Failure(forecast + " " + excess.get() + " Nothing was reconciled.");
        }
        // An edit may have come meanwhile.
        damage = checkFacts();
        List<String> report = new Surplus(lake, damage, policy.joinWindow(), change, tagAge)
                .remove(!messages.audit().faults().isEmpty());
        differences = report.isEmpty() ? differences : differences();
        if (!differences.isEmpty()) {
            correctMetrics(differences, change, damage.landings());
            report.add("Corrected the metrics with " + differences.size() + " deltas."
                    + (differences.size() > MetricCheck.MOST_AT_ONCE / 2 ? " There may be more: run this again." : ""));
        }
        report.add(
                report.isEmpty()
                        ? "Nothing to reconcile."
                        : "That changed spend by " + inDollars(inFacts, spendOf(differences)) + " "
                                + AuditTrail.howToUndo(change));
        return report;
    }

    private Damage checkFacts() {
        // Copies that are still on their way would be missed.
        lake.catchUp(CatchUp.PATIENCE).awaitCommitted();
        Damage damage = new Damage(Landings.refreshed(lake.deployment()));
        damage.refuse(REFUSED, Use.AUDIT, Use.METRICS);
        List<String> stripped = damage.strippedRows(lake.sql(), TimeRange.ALL);
        if (!stripped.isEmpty()) {
            throw new Failure(String.join("\n", stripped) + "\n" + REFUSED);
        }
        return damage;
    }

    private List<Difference> differences() {
        lake.status("Recomputing the metrics");
        CatchUp catchUp = lake.catchUp(CatchUp.PATIENCE);
        List<Difference> differences = MetricCheck.lasting(lake.sql(), lake.catalog(), TimeRange.ALL, () -> {
            catchUp.awaitCommitted();
            Landings.refreshed(lake.deployment());
        });
        if (!differences.isEmpty() && !catchUp.hindrances().isEmpty()) {
            throw new Failure("The metrics were not corrected, because what they lack may still be on its way:\n"
                    + String.join("\n", catchUp.hindrances()));
        }
        return differences;
    }

    /** For each day, what would move in the metrics. Copies of rows are no reason to ask. */
    private static Map<Instant, BigDecimal> sizes(
            List<Surplus.Spend> doubled, List<Difference> differences, Limit limit) {
        Map<Instant, BigDecimal> sizes = new HashMap<>();
        for (Difference difference : differences) {
            BigDecimal gross = difference.missing("spend_usd");
            BigDecimal billable = gross.subtract(difference.missing("unbillable_spend_usd"));
            sizes.merge(
                    difference.start().truncatedTo(ChronoUnit.DAYS),
                    limit == Limit.LOSSES
                            ? gross.min(billable).min(BigDecimal.ZERO).negate()
                            : gross.abs().max(billable.abs()),
                    BigDecimal::add);
        }
        if (limit != Limit.LOSSES) {
            doubled.forEach(day -> sizes.merge(day.day(), day.copied().negate(), BigDecimal::add));
        }
        return sizes;
    }

    private static BigDecimal spendOf(List<Difference> differences) {
        return differences.stream()
                .map(difference -> difference.missing("spend_usd"))
                .reduce(BigDecimal.ZERO, BigDecimal::add);
    }

    private static String inDollars(BigDecimal facts, BigDecimal metrics) {
        return SpendLimit.signed(facts) + " in the facts and " + SpendLimit.signed(metrics) + " in the metrics.";
    }

    private void correctMetrics(List<Difference> differences, Instant change, Landings landings) {
        List<List<Difference>> batches = Query.batches(differences, ROWS_PER_INSERT);
        batches.forEach(some -> lake.sql()
                .execute(Query.of(
                                "INSERT INTO db.audit_trail (logged_at, action, table_name, period_start, detail) SELECT :change, :action, :table_name, * FROM (VALUES :deltas)")
                        .with("change", change)
                        .with("action", Action.ADDED_DELTA)
                        .with("table_name", Dataset.METRIC_DELTAS.table())
                        .with(
                                "deltas",
                                some.stream()
                                        .map(difference ->
                                                List.of(difference.start(), PlainJson.write(difference.asDelta())))
                                        .toList())));
        addDeltas(lake, landings, change, 1, Instant.EPOCH);
        // Afterwards, since it tells undo that there are deltas to take away.
        batches.forEach(some -> AuditTrail.logPeriod(
                lake.sql(),
                change,
                Action.CORRECTED_METRICS,
                Dataset.METRIC_DELTAS,
                some.get(0).start(),
                some.stream().map(String::valueOf).collect(Collectors.joining("\n"))));
    }

    /** Those that the change has logged for periods from that time on. Gives their number. */
    static long addDeltas(LockedLake lake, Landings landings, Instant change, int sign, Instant since) {
        List<Query> values = Stream.concat(
                        MetricColumns.DIMENSIONS.stream()
                                .map(name ->
                                        Query.of("element_at(delta, :name)").with("name", name)),
                        MetricColumns.MEASURES.stream()
                                .map(name -> Query.of(":sign * CAST(element_at(delta, :name) AS decimal(28, 12))")
                                        .with("sign", sign)
                                        .with("name", name)))
                .toList();
        return lake.sql()
                .execute(Query.file("reconcile/add-deltas")
                        .with(
                                "table",
                                Query.table(
                                        landings.tables(Dataset.METRIC_DELTAS).get(0)))
                        .with("dimensions", Query.names(MetricColumns.DIMENSIONS))
                        .with("measures", Query.names(MetricColumns.MEASURES))
                        .with("values", values)
                        .with("sign", sign)
                        .with("change", change)
                        .with("since", since));
    }
}
