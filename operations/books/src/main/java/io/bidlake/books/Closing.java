package io.bidlake.books;

import io.bidlake.lake.Acceptable;
import io.bidlake.lake.AuditTrail;
import io.bidlake.lake.LockedLake;
import io.bidlake.lake.TimeRange;
import io.bidlake.lake.edits.Damage;
import io.bidlake.lake.edits.Use;
import io.bidlake.lake.settle.BillingSetup;
import io.bidlake.lake.settle.Settlement;
import io.bidlake.lake.verify.Verification;
import io.bidlake.services.CatchUp;
import io.bidlake.services.Deployment;
import io.bidlake.services.Failure;
import io.bidlake.services.Problems;
import io.bidlake.services.landing.Landings;
import io.bidlake.services.sql.Query;
import io.bidlake.services.sql.Sql;
import io.bidlake.settings.BillingPolicy;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.YearMonth;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;

/**
 * Closes a month.
 *
 * @param accepted what to close over, and whether to settle a large correction
 * @param first whether to start the books with this month, and never bill what is older
 */
public record Closing(YearMonth month, Set<Acceptable> accepted, boolean first, boolean dryRun) {
    /** Only a dry run has a draft. If it is refused, the report says why. */
    public record Outcome(List<Statement> draft, List<String> report, boolean isRefused) {}

    public Outcome run(Deployment deployment, Consumer<String> status) {
        BillingPolicy policy = BillingSetup.of(deployment.profile()).policy();
        try (LockedLake lake = new LockedLake(deployment, Clock.systemUTC(), status)) {
            Sql sql = lake.sql();
            Ledger ledger = new Ledger(deployment.catalog(), sql);
            if (ledger.find(month).isPresent()) {
                return closedAlready(ledger);
            }
            List<Period> periods = new ArrayList<>(ledger.closed());
            List<String> refusals = new ArrayList<>();
            Period period = addOpenPeriods(periods, policy.timeZone(), refusals);
            if (ledger.closed().isEmpty()) {
                partlyDeleted(sql, period, AuditTrail.completeSince(deployment.catalog()))
                        .ifPresent(refusals::add);
            }
            tooEarly(period, policy.closeAfter(), lake.now()).ifPresent(refusals::add);
            if (!refusals.isEmpty() && !dryRun) {
                return refused(List.of(), List.of(), refusals);
            }
            if (!dryRun && ledger.last().isPresent()) {
                ledger.publish();
            }
            List<String> report = verifyAndSettle(lake, refusals);
            ledger.createTables();
            status.accept("Working out the statements");
            Valuation valuation = new Valuation(deployment.profile(), sql, periods, period.end());
            // A draft leaves out the open months before its own.
            Query unbooked = Query.of(
                            "SELECT * FROM (:unbooked) WHERE for_period = period OR for_period IN (SELECT period FROM db.closings)")
                    .with("unbooked", valuation.unbooked(ledger.entries()));
            Doubts doubts = valuation.doubts(lake.catalog());
            UnseenRejects rejects = new UnseenRejects(lake, ledger, period);
            Objections objections = Objections.to(
                    period,
                    ledger.closed().isEmpty(),
                    valuation,
                    doubts.unnamed(lake.catalog(), ledger, valuation),
                    rejects.money(),
                    valuation.staleRates(sql, unbooked));
            refusals.addAll(objections.firm());
            report.addAll(objections.remarks());
            Map<Acceptable, String> acceptable = objections.acceptable();
            if (!accepted.containsAll(acceptable.keySet())) {
                acceptable.forEach((kind, objection) -> (accepted.contains(kind) ? report : refusals).add(objection));
                refusals.add("./bidlake close " + month + (first ? " --first " : " ")
                        + Acceptable.option(acceptable.keySet())
                        + " closes all the same, and whatever turns up later is an adjustment.");
            } else if (refusals.isEmpty()) {
                acceptable.values().forEach(objection -> report.add("Accepted: " + objection));
            }
            List<Statement> draft = dryRun ? draft(sql, unbooked, period, refusals) : List.of();
            if (!refusals.isEmpty()) {
                return refused(draft, report, refusals);
            } else if (dryRun) {
                report.add("This is a draft. " + month + " can be closed.");
            } else {
                lake.note(Doubts.namedAt(period), doubts);
                rejects.note(lake, period);
                ledger.close(period, unbooked, acceptable.isEmpty() ? null : String.join(" ", acceptable.values()));

                report.add("Closed " + month + ", with " + ledger.publish() + " lines. ./bidlake statement " + month
                        + " prints them.");
            }
            return new Outcome(draft, report, false);
        }
    }

    /** There is none while a party's currency has no rate. */
    private static List<Statement> draft(Sql sql, Query unbooked, Period period, List<String> refusals) {
        try {
            return Statements.read(sql, Ledger.linesOf(unbooked), period, null);
        } catch (Failure e) {
            refusals.add(Problems.describe(e));
            return List.of();
        }
    }

    /** Gives what it has corrected. */
    private List<String> verifyAndSettle(LockedLake lake, List<String> refusals) {
        Settlement settlement = new Settlement(lake);
        new Damage(Landings.stored(lake.catalog()))
                .refuse(month + " was not closed.", Use.AUDIT, Use.METRICS, Use.SETTLEMENT, Use.STATEMENTS);
        List<String> report = new ArrayList<>(settlement.finishInterrupted());
        // This waits for all that was sent, so settling comes after it.
        refusals.addAll(new Verification(lake.deployment(), CatchUp.PATIENCE, lake::status)
                .ofTheBill(TimeRange.ALL, Map.of(), BooksCheck::of)
                .problems());
        try {
            report.addAll(settlement.sweep(accepted.contains(Acceptable.CORRECTION)
                    && !dryRun
                    && refusals.isEmpty()
                    && settlement.undone().isEmpty()));
        } catch (Failure e) {
            refusals.addAll(Problems.describe(e).lines().toList());
        }
        return report;
    }

    private Outcome closedAlready(Ledger ledger) {
        long lines = dryRun ? 0 : ledger.publish();
        return new Outcome(
                List.of(),
                List.of(month + " is closed already"
                        + (lines == 0
                                ? "; nothing was changed."
                                : ". Wrote the " + lines + " lines that were missing.")),
                false);
    }

    /** Adds those up to this month to the closed ones, and gives the last. */
    private Period addOpenPeriods(List<Period> periods, ZoneId zone, List<String> refusals) {
        Period period = periods.isEmpty()
                ? Period.first(month, zone, first)
                : periods.get(periods.size() - 1).next(zone);
        String order = "Months close in order, and the next is " + period.month() + ".";
        if (period.month().isAfter(month) || period.month().plusYears(1).isBefore(month)) {
            throw new Failure(order);
        } else if (!period.month().equals(month)) {
            refusals.add(order);
        }
        for (; period.month().isBefore(month); period = period.next(zone)) {
            periods.add(period);
        }
        periods.add(period);
        return period;
    }

    private static Optional<String> partlyDeleted(Sql sql, Period period, Instant completeSince) {
        Query deleted = Query.file("books/deleted-events")
                .with("start", period.start())
                .with("end", Collections.min(List.of(completeSince, period.end())));
        return completeSince.isAfter(period.start()) && sql.number(deleted) > 0
                ? Optional.of("Retention has deleted the facts before " + completeSince
                        + ". Keep facts long enough for a later month to stay whole, and close that with --first.")
                : Optional.empty();
    }

    private Optional<String> tooEarly(Period period, Duration grace, Instant now) {
        Instant from = period.end().plus(grace);
        return now.isBefore(from)
                ? Optional.of((now.isBefore(period.end())
                                ? "It has not ended"
                                : "It is within its grace time for late events")
                        + ". Close it from " + from.atZone(period.zone()).toLocalDateTime() + " in " + period.zoneName()
                        + "; close_after in billing.json sets that.")
                : Optional.empty();
    }

    /** It also says what it has done on the way. */
    private Outcome refused(List<Statement> draft, List<String> report, List<String> refusals) {
        List<String> lines = new ArrayList<>(report);
        lines.add(month + (dryRun ? " cannot be closed as it is:" : " was not closed:"));
        lines.addAll(refusals);
        return new Outcome(draft, lines, true);
    }
}
