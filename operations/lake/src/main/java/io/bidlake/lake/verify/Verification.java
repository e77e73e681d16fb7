package io.bidlake.lake.verify;

import static java.util.Objects.requireNonNull;

import io.bidlake.lake.AuditTrail;
import io.bidlake.lake.FactTable;
import io.bidlake.lake.TimeRange;
import io.bidlake.lake.edits.Damage;
import io.bidlake.lake.edits.Use;
import io.bidlake.lake.settle.BillingSetup;
import io.bidlake.lake.settle.Bookmark;
import io.bidlake.lake.settle.Provisional;
import io.bidlake.lake.settle.RejectedMoney;
import io.bidlake.schemas.Dataset;
import io.bidlake.schemas.RawTopic;
import io.bidlake.services.CatchUp;
import io.bidlake.services.Deployment;
import io.bidlake.services.Failure;
import io.bidlake.services.Numerals;
import io.bidlake.services.Polling;
import io.bidlake.services.Topics;
import io.bidlake.services.landing.Landings;
import io.bidlake.services.sql.Query;
import io.bidlake.services.sql.Sql;
import io.bidlake.settings.terms.PartyTerms;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/** Waits for the pipeline to take in all that was sent before now, and then audits it. */
public final class Verification {

    private static final int EXAMPLES = 10;

    private final Deployment deployment;
    private final Duration patience;
    private final Consumer<String> status;

    /** The audit, one line for each thing that is wrong, and what it means if nothing is. */
    public record Result(
            Audit audit,
            List<String> problems,
            List<String> remarks,
            String verdict,
            @Nullable Provisional provisional,
            List<Balances.Balance> balances) {}

    /** The patience is for a pipeline that is behind and does not move. */
    public Verification(Deployment deployment, Duration patience, Consumer<String> status) {
        this.status = status;
        this.deployment = deployment;
        this.patience = patience;
    }

    /** Audits the messages from those offsets on, or from the earliest in partitions that have none. */
    public Result ofMessages(Map<TopicPartition, Long> since) {
        return run((topics, sql) -> SentOffsets.since(topics, since), TimeRange.ALL, null, null);
    }

    /** Audits the messages of those times and, where there is a Trino, their ids and metrics too. */
    public Result of(TimeRange times, Balances.Check books) {
        return run(
                (topics, sql) -> times.equals(TimeRange.ALL)
                        ? SentOffsets.since(topics, Map.of())
                        : MessagesOfDays.read(topics, sql, times),
                times,
                deployment.hasTrino() ? FactTable.Doubles.BOTH : null,
                books);
    }

    /** The same for the messages from those offsets on, but for ids that came again, which settlement keeps off the bill. */
    public Result ofTheBill(TimeRange times, Map<TopicPartition, Long> since, Balances.@Nullable Check books) {
        return run((topics, sql) -> SentOffsets.since(topics, since), times, FactTable.Doubles.COPIED, books);
    }

    /** Without the duplicate check, verification runs without Trino. The books are checked only for all time. */
    private Result run(
            BiFunction<Topics, @Nullable Sql, SentOffsets> messages,
            TimeRange times,
            FactTable.@Nullable Doubles doubles,
            Balances.@Nullable Check check) {
        status.accept("Reading the raw topics");
        new Damage(landings()).refuse("Nothing was verified.", Use.AUDIT);
        try (Topics topics = new Topics(deployment);
                Sql sql = doubles == null ? null : new Sql(deployment)) {
            CatchUp catchUp = new CatchUp(deployment, topics, patience, status);
            if (sql != null && !times.equals(TimeRange.ALL)) {
                // The rows tell which messages to audit.
                catchUp.awaitEverything();
            }
            Audit audit = audit(messages.apply(topics, sql), catchUp, topics, sql);
            Damage damage = new Damage(Landings.stored(deployment.catalog()));
            List<String> problems = new ArrayList<>(audit.faults());
            if (audit.lost() > 0 && catchUp.hindrances().isEmpty()) {
                status.accept("Looking for the lost messages");
                problems.addAll(LossCauses.of(deployment, topics, audit));
            }
            if (sql != null) {
                problems.addAll(doubledIds(sql, requireNonNull(doubles), times, damage));
                problems.addAll(metricFaults(sql, times, topics, catchUp, damage));
            }
            if (!problems.isEmpty()) {
                problems.addAll(catchUp.hindrances());
            }
            problems.addAll(catchUp.deadLetters());
            Balances books = sql != null
                            && check != null
                            && times.equals(TimeRange.ALL)
                            && damage.to(Use.STATEMENTS).isEmpty()
                    ? check.run(deployment, sql)
                    : Balances.NONE;
            problems.addAll(books.faults());
            List<String> remarks = new ArrayList<>();
            audit.filtered()
                    .forEach((connector, rows) -> remarks.add("FILTERED: connector " + connector + " has left out "
                            + Numerals.rows(rows) + ", as it was told to."));
            damage.to(Use.DOUBLED_IDS).forEach(edit -> remarks.add("NOT CHECKED for doubled ids: " + edit));
            return new Result(
                    audit,
                    problems,
                    remarks,
                    verdict(times, audit, sql != null, books),
                    sql == null
                            ? null
                            : Provisional.of(sql, topics, times.condition("event_timestamp"))
                                    .with(RejectedMoney.of(
                                            sql, topics, times.condition("dated"), Query.of("true"), PartyTerms.NONE)),
                    books.months());
        }
    }

    private String verdict(TimeRange times, Audit audit, boolean withTrino, Balances books) {
        long sent = RawTopic.names().stream()
                .mapToLong(topic -> audit.counts(topic).sent())
                .sum();
        return "Verified: every message is in the tables exactly once"
                + (withTrino
                        ? ", no id is billed twice, and the metrics"
                                + (books.months().isEmpty() ? "" : " and the statements") + " equal the facts."
                        : deployment.hasTrino() ? "." : ". Checking ids and metrics too takes Trino.")
                + " That is of the " + Numerals.count(sent)
                + (times.equals(TimeRange.ALL) ? " messages" : " messages around those times") + " that Kafka still has"
                + (withTrino ? ", and of " + events(times) : "") + ".";
    }

    private String events(TimeRange times) {
        Instant complete = AuditTrail.completeSince(deployment.catalog());
        if (complete.isAfter(times.start())) {
            return (complete.isBefore(times.end()) ? events(new TimeRange(complete, times.end())) : "no event")
                    + ". Retention has deleted the facts before " + complete
                    + ", so the metrics of those days are not checked";
        }
        return times.equals(TimeRange.ALL)
                ? "all events"
                : "the events from " + times.start()
                        + (times.end().equals(TimeRange.ALL.end()) ? " on" : " to " + times.end());
    }

    /** A Connect that is away is named later, if anything is missing. */
    private Landings landings() {
        try {
            return Landings.refreshed(deployment);
        } catch (Failure e) {
            if (deployment.profile().find(Landings.CONFIG_TOPIC).isPresent() || isConnectUp()) {
                throw e;
            }
            return Landings.stored(deployment.catalog());
        }
    }

    private boolean isConnectUp() {
        try {
            deployment.connect().connectors();
            return true;
        } catch (Failure e) {
            return false;
        }
    }

    /**
     * Once nothing is on its way any more, so that what it lacks will never come. In the data sets that are being repaired, a
     * filter that was taken back excuses no row, since the repair may have deleted it.
     */
    public Audit whenAllHasLanded(Topics topics, Sql sql, Set<Dataset> repairing) {
        SentOffsets sent = SentOffsets.since(topics, Map.of());
        new CatchUp(deployment, topics, patience, status).awaitForCertain();
        return compare(sent, topics, sql, repairing);
    }

    private Audit compare(SentOffsets sent, Topics topics, @Nullable Sql sql, Set<Dataset> repairing) {
        status.accept("Comparing the tables with the topics");
        // Each time, since a router may have made a table meanwhile.
        Landings landings = landings();
        Audit audit = new Audit(sent, new StoredRows(deployment.catalog(), landings, sql));
        audit.excuseFiltered(
                new RowsInKafka(deployment, topics, Dataset.TOPIC_PREFIX),
                dataset -> new Damage(landings)
                        .unrepaired(dataset).stream()
                                .filter(period -> period.isInForce() || !repairing.contains(dataset))
                                .toList());
        return audit;
    }

    private Audit audit(SentOffsets sent, CatchUp catchUp, Topics topics, @Nullable Sql sql) {
        if (sent.ends().isEmpty()) {
            throw new Failure("The raw topics do not exist; run ./bidlake apply.");
        }
        catchUp.awaitJob(sent.ends());
        catchUp.awaitWritten();
        AtomicReference<Audit> audit = new AtomicReference<>();
        LongSupplier lost = () -> {
            audit.set(compare(sent, topics, sql, Set.of()));
            return requireNonNull(audit.get()).lost();
        };
        // No offset shows an event that waits in the job for its parent.
        Duration joinWait = deployment.profile().joinWait();
        if (!catchUp.awaitZero(
                        lost,
                        "messages to reach their tables",
                        catchUp.hindrances().isEmpty() ? joinWait.plusSeconds(8) : Duration.ZERO)
                && catchUp.hindrances().isEmpty()) {
            catchUp.awaitCommitted();
            audit.set(compare(sent, topics, sql, Set.of()));
        }
        return requireNonNull(audit.get());
    }

    private List<String> doubledIds(Sql sql, FactTable.Doubles doubles, TimeRange times, Damage damage) {
        status.accept("Looking for doubled ids");
        List<String> faults = new ArrayList<>();
        Duration window = BillingSetup.of(deployment.profile()).policy().joinWindow();
        Query doubled = Query.joined(
                "UNION ALL",
                FactTable.ALL.stream()
                        .map(fact -> fact.doubled(
                                damage.periods(fact.dataset(), Use.DOUBLED_IDS).isEmpty()
                                        ? doubles
                                        : FactTable.Doubles.COPIED,
                                window,
                                times))
                        .toList());
        sql.query(Query.of("SELECT *, count(*) OVER () FROM (:doubled) ORDER BY 1, 2, 3 LIMIT :most")
                        .with("doubled", doubled)
                        .with("most", EXAMPLES))
                .forEach(row -> faults.add("DOUBLED ID: " + row.get(4) + " again in " + row.get(0) + " partition "
                        + row.get(1) + " offset " + row.get(2) + " (" + row.get(6) + " in all)"));
        if (!faults.isEmpty()) {
            faults.add(
                    "./bidlake settle takes an event that came again off the bill, and ./bidlake maintain --reconcile removes all that is doubled.");
        }
        return faults;
    }

    private List<String> metricFaults(Sql sql, TimeRange times, Topics topics, CatchUp catchUp, Damage damage) {
        status.accept("Recomputing the metrics");
        if (!damage.to(Use.METRICS).isEmpty()) {
            return unchecked(damage.to(Use.METRICS));
        }
        List<String> faults = new ArrayList<>();
        List<MetricCheck.Difference> differences = MetricCheck.lasting(sql, deployment.catalog(), times, () -> {
            // A settlement changes the facts before the metrics.
            String plan = Bookmark.read(topics).pending();
            if (plan != null
                    && !Polling.until(() -> !plan.equals(Bookmark.read(topics).pending()), patience)) {
                faults.add("SETTLEMENT: one was interrupted, or takes long; ./bidlake settle finishes it.");
            }
            catchUp.awaitCommitted();
            landings();
        });
        List<String> stripped = differences.isEmpty() ? List.of() : damage.strippedRows(sql, times);
        faults.addAll(unchecked(stripped));
        if (stripped.isEmpty() && !differences.isEmpty()) {
            differences.stream()
                    .limit(EXAMPLES)
                    .forEach(difference ->
                            faults.add("METRICS: " + difference + " (" + differences.size() + " in all)"));
            faults.add("./bidlake maintain --reconcile makes the metrics equal the facts, once those are complete.");
        }
        return faults;
    }

    private static List<String> unchecked(List<String> edits) {
        return edits.stream()
                .map(edit -> "The metrics cannot be held against the facts. " + edit)
                .toList();
    }
}
