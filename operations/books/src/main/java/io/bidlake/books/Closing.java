package io.bidlake.books;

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
import java.util.function.Consumer;
import java.util.stream.Stream;

/**
 * Closes a month.
 *
 * @param accept whether to close over unpriced events and spend without an advertiser, and to settle whatever it changes
 * @param first whether to start the books with this month, and never bill what is older
 */
public record Closing(YearMonth month, boolean accept, boolean first, boolean dryRun) {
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
            Period period = period(sql, ledger, policy.timeZone(), AuditTrail.completeSince(deployment.catalog()));
            List<String> refusals = new ArrayList<>();
            tooEarly(period, policy.closeAfter(), lake.now()).ifPresent(refusals::add);
            if (!refusals.isEmpty() && !dryRun) {
                return refused(List.of(), refusals);
            }
            if (!dryRun && ledger.last().isPresent()) {
                ledger.publish();
            }

            Settlement settlement = new Settlement(lake);
            new Damage(Landings.stored(deployment.catalog()))
                    .refuse(month + " was not closed.", Use.AUDIT, Use.METRICS, Use.SETTLEMENT, Use.STATEMENTS);
            List<String> report = new ArrayList<>(settlement.finishInterrupted());
            // This waits for all that was sent, so settling comes after it.
            refusals.addAll(new Verification(deployment, CatchUp.PATIENCE, status)
                    .ofTheBill(TimeRange.ALL, Map.of(), BooksCheck::of)
                    .problems());
            boolean mayAccept =
                    !dryRun && refusals.isEmpty() && settlement.undone().isEmpty();
            report.addAll(settlement.sweep(accept && mayAccept));
            ledger.createTables();
            status.accept("Working out the statements");
            Valuation valuation = new Valuation(
                    deployment.profile(),
                    sql,
                    Stream.concat(ledger.closed().stream(), Stream.of(period)).toList(),
                    period.end());
            Objections objections = Objections.to(period, ledger.closed().isEmpty(), valuation);
            refusals.addAll(objections.firm());
            report.addAll(objections.remarks());
            if (!accept && !objections.acceptable().isEmpty()) {
                refusals.addAll(objections.acceptable());
                refusals.add(
                        "Their rows have no spend_usd, or no advertiser_id. Supply the rates or the bids that they lack, or void them."
                                + " Or --accept closes without that money, and whatever of it turns up is an adjustment.");
            }
            if (!refusals.isEmpty() && !dryRun) {
                return refused(List.of(), refusals);
            }

            Query unbooked = valuation.unbooked(ledger.entries());
            if (dryRun) {
                List<Statement> draft = Statements.read(sql, Ledger.linesOf(unbooked), period, null);
                report.add("This is a draft. " + month + " can be closed.");
                return refusals.isEmpty() ? new Outcome(draft, report, false) : refused(draft, refusals);
            }
            ledger.close(
                    period,
                    unbooked,
                    objections.acceptable().isEmpty() ? null : String.join(" ", objections.acceptable()));
            objections.acceptable().forEach(objection -> report.add("Accepted: " + objection));
            report.add("Closed " + month + ", with " + ledger.publish() + " lines. ./bidlake statement " + month
                    + " prints them.");
            return new Outcome(List.of(), report, false);
        }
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

    private Period period(Sql sql, Ledger ledger, ZoneId zone, Instant completeSince) {
        Period period = ledger.last().map(last -> last.next(zone)).orElseGet(() -> Period.first(month, zone, first));
        if (!period.month().equals(month)) {
            throw new Failure("Months close in order, and the next is " + period.month() + ".");
        }
        Query deleted = Query.file("books/deleted-events")
                .with("start", period.start())
                .with("end", Collections.min(List.of(completeSince, period.end())));
        if (ledger.closed().isEmpty() && completeSince.isAfter(period.start()) && sql.number(deleted) > 0) {
            throw new Failure(
                    month + " cannot be closed, because retention has deleted the facts before " + completeSince
                            + ". Keep facts long enough for a later month to stay whole, and close that with --first.");
        }
        return period;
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

    private Outcome refused(List<Statement> draft, List<String> refusals) {
        refusals.add(0, month + (dryRun ? " cannot be closed as it is:" : " was not closed:"));
        return new Outcome(draft, refusals, true);
    }
}
