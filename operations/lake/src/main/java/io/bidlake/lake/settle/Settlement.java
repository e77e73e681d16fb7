package io.bidlake.lake.settle;

import io.bidlake.lake.AuditTrail;
import io.bidlake.lake.LakeLock;
import io.bidlake.lake.Spans;
import io.bidlake.lake.TimeRange;
import io.bidlake.schemas.Dataset;
import io.bidlake.services.CatchUp;
import io.bidlake.services.Deployment;
import io.bidlake.services.Topics;
import io.bidlake.services.sql.Query;
import io.bidlake.services.sql.Sql;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import org.apache.iceberg.catalog.TableIdentifier;
import org.jspecify.annotations.Nullable;

/** Joins, attributes, prices and judges events again from the tables, and corrects the rows and the metrics. */
public final class Settlement {
    public static final String JOURNAL = Journal.TABLE;

    private final Deployment deployment;
    private final Sql sql;
    private final Consumer<String> status;

    /** The caller holds the {@link LakeLock}. */
    public Settlement(Deployment deployment, Sql sql, Consumer<String> status) {
        this.deployment = deployment;
        this.sql = sql;
        this.status = status;
        AuditTrail.create(deployment.catalog(), sql);
        Map.of(Journal.TABLE, "settle/create-journal", Voids.TABLE, "settle/create-voids")
                .forEach((table, file) -> {
                    if (!deployment.catalog().tableExists(TableIdentifier.parse(table))) {
                        sql.execute(Query.file(file));
                    }
                });
    }

    /** Its own tables. */
    public static List<String> tables() {
        return List.of(Journal.TABLE, Voids.TABLE);
    }

    /** As a user asks for it: once what has been sent has landed, and until the metrics show the outcome. */
    public static List<String> afterCatchingUp(
            Deployment deployment, Consumer<String> status, Function<Settlement, List<String>> work) {
        try (Sql sql = new Sql(deployment);
                Topics topics = new Topics(deployment)) {
            CatchUp catchUp = new CatchUp(deployment, topics, CatchUp.PATIENCE, status);
            catchUp.awaitEverything();
            List<String> report = new ArrayList<>();
            try (LakeLock unused = new LakeLock(deployment, status)) {
                report.addAll(work.apply(new Settlement(deployment, sql, status)));
            }
            catchUp.awaitCommitted();
            report.addAll(catchUp.hindrances());
            return report;
        }
    }

    /** Finishes a settlement that was interrupted, as must be done before anything else changes its rows. */
    public List<String> finishInterrupted() {
        try (Journal journal = new Journal(deployment, sql)) {
            return describe("Corrected ", journal.finishPending());
        }
    }

    /** Takes those times, or without any whatever has changed since it last did so. */
    public List<String> run(@Nullable TimeRange range, boolean dryRun) {
        status.accept("Looking for what is unsettled");
        BillingSetup setup = BillingSetup.of(deployment.profile());
        ConnectorEdits.check(deployment);
        try (Journal journal = new Journal(deployment, sql);
                Topics topics = new Topics(deployment)) {
            if (dryRun && journal.bookmark().pending() != null) {
                return List.of("Would first finish a settlement that was interrupted.");
            }
            List<Correction> corrections = new ArrayList<>(journal.finishPending());
            boolean isRoutine = range == null;
            Optional<Instant> landedUntil = new CatchUp(deployment, topics, Duration.ZERO, status).landedUntil();
            Bookmark last = journal.bookmark();
            Unsettled unsettled =
                    isRoutine ? since(last, setup, deployment) : new Unsettled(deployment.catalog(), null, range);
            corrections.addAll(settle(unsettled.slices(), setup, journal, dryRun));
            if (isRoutine && !dryRun) {
                journal.commit(last.after(unsettled.sequenceNumbers(), setup, landedUntil), List.of());
            }
            List<String> report = new ArrayList<>(describe(dryRun ? "Would correct " : "Corrected ", corrections));
            if (setup.rates() == null && !corrections.isEmpty()) {
                report.add("The profile has no job.rates on this machine, so no row got a new rate.");
            }
            return report;
        }
    }

    private static Unsettled since(Bookmark last, BillingSetup setup, Deployment deployment) {
        return new Unsettled(
                deployment.catalog(),
                last.tables(),
                last.outdatedFrom(setup).map(TimeRange::from).orElse(null));
    }

    /** The first day in UTC that has changed since the last settlement. */
    public static Optional<Instant> unsettledFrom(Deployment deployment) {
        try (Topics topics = new Topics(deployment)) {
            return since(Bookmark.read(topics), BillingSetup.of(deployment.profile()), deployment)
                    .firstDay();
        }
    }

    private List<Correction> settle(List<Spans> slices, BillingSetup setup, Journal journal, boolean dryRun) {
        Planner planner = new Planner(sql, setup, AuditTrail.completeSince(deployment.catalog()), status);
        List<Correction> corrections = new ArrayList<>();
        String draft = Journal.newPlan();
        for (Spans slice : slices) {
            String plan = dryRun ? draft : Journal.newPlan();
            if (planner.plan(plan, slice) > 0 && !dryRun) {
                status.accept("Correcting the rows and the metrics");
                corrections.addAll(journal.apply(plan));
            }
        }
        if (dryRun) {
            corrections.addAll(Correction.of(sql, draft));
            journal.finishPending();
        }
        return corrections;
    }

    /** Records the voids, and settles. */
    public List<String> apply(Voids voids) {
        List<String> report = new ArrayList<>(List.of(voids.record(sql)));
        report.addAll(run(null, false));
        return report;
    }

    private static List<String> describe(String verb, List<Correction> corrections) {
        Map<Dataset, Correction> byTable = new EnumMap<>(Dataset.class);
        corrections.forEach(correction -> byTable.merge(correction.table(), correction, Correction::plus));
        return byTable.values().stream().map(correction -> verb + correction).toList();
    }
}
