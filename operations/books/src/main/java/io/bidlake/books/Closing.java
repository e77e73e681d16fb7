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
import java.util.stream.Stream;

/**
 * Closes a month.
 *
 * @param accepted what to close over, and whether to settle a large correction
 * @param first whether to start the books with this month, and never bill what is older
 */
public record Closing(YearMonth month, Set<Acceptable> accepted, boolean first, boolean dryRun) {
    private static final int MOST_YEARS_AHEAD = 10;

    /** Only a dry run has a draft. If it is refused, the report says why. */
    public record Outcome(List<Statement> draft, List<String> report, boolean isRefused) {}

    public Outcome run(Deployment deployment, Consumer<String> status) {
        BillingPolicy policy = BillingSetup.of(deployment.profile()).policy();
        try (LockedLake lake = new LockedLake(deployment, Clock.systemUTC(), status)) {
            Ledger ledger = new Ledger(deployment.catalog(), lake.sql());
            Invoices invoices = new Invoices(lake);
            if (ledger.find(month).isPresent()) {
                return closedAlready(lake, ledger, invoices, policy.timeZone());
            }
            checkNear(month, ledger);
            List<String> refusals = new ArrayList<>();
            ledger.next().filter(next -> !next.equals(month)).ifPresent(next -> refusals.add(order(next)));
            List<Period> periods = ledger.periodsUntil(month, Period.first(month, policy.timeZone(), first));
            Period period = periods.get(periods.size() - 1);
            if (ledger.closed().isEmpty()) {
                partlyDeleted(lake.sql(), period, AuditTrail.completeSince(deployment.catalog()))
                        .ifPresent(refusals::add);
            }
            tooEarly(period, policy.closeAfter(), lake.now()).ifPresent(refusals::add);
            if (!refusals.isEmpty() && !dryRun) {
                return refused(List.of(), List.of(), refusals);
            }
            if (!dryRun && ledger.last().isPresent()) {
                ledger.publish(lake);
            }
            List<String> report = verifyAndSettle(lake, refusals);
            ledger.createTables();
            status.accept("Working out the statements");
            return book(lake, new Valuation(deployment, lake.sql(), ledger, periods), invoices, report, refusals);
        }
    }

    private Outcome book(
            LockedLake lake, Valuation valuation, Invoices invoices, List<String> report, List<String> refusals) {
        Ledger ledger = valuation.ledger();
        Period period = valuation.last();
        Survey survey = new Survey(lake.sql(), valuation);
        Doubts doubts = survey.doubts(lake.catalog());
        UnseenRejects rejects = new UnseenRejects(lake, ledger, period, valuation.terms());
        try (Booking booking = new Booking(lake, valuation, survey, dryRun)) {
            Objections objections = Objections.to(
                    period,
                    ledger.closed().isEmpty(),
                    survey,
                    doubts.unnamed(lake.catalog(), ledger, survey),
                    rejects.money(),
                    booking.staleRates());
            objections.addLackingDetails(invoices.lackingDetails(booking.statements()), valuation.terms());
            booking.failure().ifPresent(refusals::add);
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
            List<Statement> draft = dryRun ? booking.statements() : List.of();
            if (!refusals.isEmpty()) {
                return refused(draft, report, refusals);
            } else if (dryRun) {
                report.add("This is a draft. " + month + " can be closed.");
                return new Outcome(draft, report, false);
            }
            new OpenMonths(lake, valuation).write(false);
            lake.note(Doubts.namedAt(period), doubts);
            rejects.note(lake, period);
            invoices.note(month);
            ledger.record(
                    period, booking.commit(), acceptable.isEmpty() ? null : String.join(" ", acceptable.values()));
        }
        OpenMonths.noteClosed(lake, month);
        report.add("Closed " + month + ", with " + ledger.publish(lake) + " lines. ./bidlake statement " + month
                + " prints them.");
        report.addAll(issue(invoices, valuation.periods(), period.zone()));
        return new Outcome(List.of(), report, false);
    }

    /** What a closing of the valuation's month would object to, as far as that month's own facts show. */
    static List<String> obstacles(LockedLake lake, Valuation valuation, List<Statement> drafts) {
        Period period = valuation.last();
        Survey survey = new Survey(lake.sql(), valuation);
        Objections objections = Objections.to(
                period,
                false,
                survey,
                survey.doubts(lake.catalog()),
                new UnseenRejects(lake, valuation.ledger(), period, valuation.terms()).money(),
                Map.of());
        objections.addLackingDetails(new Invoices(lake).lackingDetails(drafts), valuation.terms());
        return Stream.of(
                        tooEarly(period, valuation.rules().policy().closeAfter(), lake.now()).stream(),
                        objections.firm().stream(),
                        objections.acceptable().values().stream())
                .flatMap(some -> some)
                .toList();
    }

    private List<String> issue(Invoices invoices, List<Period> closed, ZoneId zone) {
        long issued = invoices.issue(closed.stream().map(Period::month).toList(), zone);
        return issued == 0
                ? List.of()
                : List.of("Issued " + issued + (issued == 1 ? " invoice" : " invoices") + ". ./bidlake invoice " + month
                        + " writes the files.");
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

    private Outcome closedAlready(LockedLake lake, Ledger ledger, Invoices invoices, ZoneId zone) {
        long lines = dryRun ? 0 : ledger.publish(lake);
        List<String> report = new ArrayList<>(dryRun ? List.of() : issue(invoices, ledger.closed(), zone));
        report.add(
                0,
                month + " is closed already"
                        + (lines > 0
                                ? ". Wrote the " + lines + " lines that were missing."
                                : report.isEmpty() ? "; nothing was changed." : "."));
        return new Outcome(List.of(), report, false);
    }

    /** Refuses a month that is before the books, or so far ahead that it must be a slip. */
    static void checkNear(YearMonth month, Ledger ledger) {
        ledger.next()
                .filter(next ->
                        next.isAfter(month) || next.plusYears(MOST_YEARS_AHEAD).isBefore(month))
                .ifPresent(next -> {
                    throw new Failure(order(next));
                });
    }

    private static String order(YearMonth next) {
        return "Months close in order, and the next is " + next + ".";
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

    private static Optional<String> tooEarly(Period period, Duration grace, Instant now) {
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
