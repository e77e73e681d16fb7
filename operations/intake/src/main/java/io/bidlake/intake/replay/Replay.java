package io.bidlake.intake.replay;

import io.bidlake.intake.send.Backfill;
import io.bidlake.intake.send.Preview;
import io.bidlake.openrtb.Outcome;
import io.bidlake.schemas.RejectReason;
import io.bidlake.services.Deployment;
import io.bidlake.services.Numerals;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.OptionalLong;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.jspecify.annotations.Nullable;

/** Sends rejects again, each at most once. One that would only be rejected again is left where it is. */
public final class Replay implements AutoCloseable {
    // An open transaction holds the job's reading of the raw topics.
    private static final Duration TRANSACTION_LENGTH = Duration.ofSeconds(1);
    private static final int STILL_BAD_SHOWN = 20;

    private final @Nullable Backfill kafka;
    private final ReplayLedger ledger;
    private final Preview preview;
    private final Consumer<String> report;
    private @Nullable Instant transactionStart;
    private final AtomicLong sent = new AtomicLong();
    private long done;
    private long stillBad;

    public Replay(Deployment deployment, boolean dryRun, Consumer<String> report) {
        this.report = report;
        kafka = dryRun ? null : new Backfill(deployment, Map.of("transactional.id", "bidlake-replay"));
        if (kafka != null) {
            // This ends any other replay, before the ledger is read.
            kafka.producer().initTransactions();
        }
        ledger = new ReplayLedger(deployment);
        preview = Preview.of(deployment);
    }

    public void offer(Reject reject) {
        if (ledger.has(reject)) {
            done++;
            return;
        }
        Outcome outcome = preview.of(reject.topic(), reject.payload(), reject.recordTime(), reject.exchange());
        // An export of the first release holds the plain id.
        if (outcome instanceof Outcome.Accepted same
                && (same.identity().equals(reject.duplicateOf()) || same.id().equals(reject.duplicateOf()))) {
            outcome =
                    new Outcome.Rejected(RejectReason.DUPLICATE, "its id is unchanged", same.receivedAt(), null, null);
        }
        if (outcome instanceof Outcome.Rejected again) {
            if (++stillBad <= STILL_BAD_SHOWN) {
                report.accept(reject.origin() + " is still " + again.reason() + ": " + again.detail());
            }
            return;
        }
        ProducerRecord<byte[], byte[]> entry = ledger.add(reject);
        sent.incrementAndGet();
        if (kafka != null) {
            if (transactionStart == null) {
                transactionStart = Instant.now();
                kafka.producer().beginTransaction();
            }
            kafka.send(
                    reject.topic(), reject.payload(), outcome, OptionalLong.of(reject.recordTime()), reject.exchange());
            var unused = kafka.producer().send(entry); // If it fails, so does the commit.
            if (transactionStart.plus(TRANSACTION_LENGTH).isBefore(Instant.now())) {
                commit();
            }
        }
    }

    public void commit() {
        if (kafka != null && transactionStart != null) {
            kafka.producer().commitTransaction();
            transactionStart = null;
        }
    }

    public String progress() {
        return "Replayed " + Numerals.count(sent.get());
    }

    public String summary() {
        return sent + (kafka == null ? " would be sent again; " : " sent again; ") + done + " replayed before; "
                + stillBad + " still bad" + (stillBad > 0 ? ", which --export writes out for correcting." : ".");
    }

    @Override
    public void close() {
        if (kafka != null) {
            try (kafka) {
                if (transactionStart != null) {
                    kafka.producer().abortTransaction();
                }
            }
        }
    }
}
