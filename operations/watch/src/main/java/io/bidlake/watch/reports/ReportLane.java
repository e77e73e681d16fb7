package io.bidlake.watch.reports;

import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import com.fasterxml.jackson.annotation.JsonProperty;
import io.bidlake.services.Deployment;
import io.bidlake.services.Notes;
import io.bidlake.services.Topics;
import io.bidlake.watch.delivery.Groups;
import io.bidlake.watch.delivery.Health;
import io.bidlake.watch.delivery.Lane;
import io.bidlake.watch.delivery.Outbox;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.time.ZonedDateTime;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Optional;
import org.apache.kafka.clients.consumer.KafkaConsumer;

/**
 * Runs one report. Of several monitors, the one runs it whose consumer gets the only partition of a topic.
 */
public final class ReportLane extends Lane {
    private static final String GROUP_PREFIX = "bidlake-deliver-report-";

    private static final Duration POLL = Duration.ofMillis(500);

    /**
     * A property of the audit trail, as JSON of these names.
     *
     * @param until no run up to this Unix time is due
     */
    @JsonIgnoreProperties(ignoreUnknown = true)
    record Done(String schedule, @JsonProperty("time_zone") String timeZone, long until) {}

    private final Deployment deployment;
    private final Report report;
    private final String name;
    private final Notes.Key<Done> note;
    private final DueRuns due = new DueRuns();
    /** So that a run whose note could not be written is not sent again and again. */
    private long sent;

    public ReportLane(Deployment deployment, Report report, Health health) {
        super(health);
        this.deployment = deployment;
        this.report = report;
        this.name = health.read().name();
        this.note = new Notes.Key<>("bidlake.report." + name, Done.class);
    }

    @Override
    protected void work() {
        // A report that is new, or has a new schedule, has missed nothing.
        Done done = stored().filter(last -> last.equals(doneUntil(last.until())))
                .orElseGet(() -> store(Instant.now().getEpochSecond()));
        while (!isStopped()) {
            Instant now = Instant.now();
            ZonedDateTime run = due.next(done.until(), report.schedule().latest(now));
            if (run.toEpochSecond() > done.until()) {
                runInTurn(run);
                done = doneUntil(run.toEpochSecond());
                continue;
            }
            health.recovered();
            rest(Duration.between(
                    Instant.now(), now.truncatedTo(ChronoUnit.MINUTES).plusMillis(60_050)));
        }
    }

    private void runInTurn(ZonedDateTime run) {
        try (KafkaConsumer<byte[], byte[]> turn = Groups.newMember(deployment, GROUP_PREFIX + name)) {
            var unused = Groups.partitions(turn, Topics.SETTLEMENTS);
            turn.subscribe(List.of(Topics.SETTLEMENTS));
            while (turn.assignment().isEmpty()) {
                if (isStopped()) {
                    return;
                }
                turn.poll(POLL);
            }
            // From here on it does not poll, so no rebalance ends before it leaves.
            if (stored().map(Done::until).orElse(0L) < run.toEpochSecond()
                    && (sent == run.toEpochSecond() || send(run))) {
                sent = run.toEpochSecond();
                store(sent);
            }
        }
    }

    /** False if the lane was stopped first. */
    private boolean send(ZonedDateTime run) {
        Outbox<String> outbox = new Outbox<>(health, InstantSource.system());
        report.prepare(deployment.profile(), name, run).forEach((label, sending) -> outbox.add(label, label, sending));
        while (!outbox.waiting().isEmpty()) {
            if (isStopped()) {
                return false;
            }
            if (!outbox.tryNext()) {
                rest(Duration.ofSeconds(1));
                if (!due.keeps(run, report.schedule().latest(Instant.now()), outbox.hasMetQuota())) {
                    outbox.dropAll("its next run is due");
                }
            }
        }
        health.say("has ended its run of " + run.toOffsetDateTime() + ".");
        return true;
    }

    private Done doneUntil(long time) {
        return new Done(report.schedule().cron(), report.schedule().zone().getId(), time);
    }

    private Optional<Done> stored() {
        return new Notes(deployment.catalog()).get(note);
    }

    private Done store(long until) {
        new Notes(deployment.catalog()).set(note, doneUntil(until));
        return doneUntil(until);
    }
}
