package io.bidlake.job.topics;

import static java.util.Objects.requireNonNull;

import io.bidlake.job.JobSettings;
import io.bidlake.job.clock.ClockedSource;
import io.bidlake.settings.OffsetNote;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import org.apache.flink.runtime.execution.SuppressRestartsException;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.config.ConfigResource;
import org.apache.kafka.common.errors.AuthorizationException;

/** What must hold before the job reads anything. A breach ends the job, since no restart would mend it. */
public record StartChecks(JobSettings settings) implements ClockedSource.StartCheck {
    private static final String BROKER_LIMIT = "transaction.max.timeout.ms";
    private static final String WAYS_ON =
            "Restore its checkpoint or savepoint. If there is none, use --start committed --accept-gaps, "
                    + "and then land what that leaves out with ./bidlake repair.";

    @Override
    public void run(boolean restored) {
        try (Admin admin = Admin.create(settings.kafka())) {
            checkTransactionTimeout(admin);
            if (!restored) {
                checkStartWithoutState(admin.listConsumerGroupOffsets(settings.name())
                        .partitionsToOffsetAndMetadata()
                        .get());
            }
        } catch (ExecutionException e) {
            throw new KafkaException("Cannot check the broker before starting", e);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new KafkaException(e);
        }
    }

    private void checkStartWithoutState(Map<TopicPartition, OffsetAndMetadata> committed) {
        JobSettings.Input input = settings.input();
        boolean unfinished = committed.entrySet().stream()
                .filter(offset -> input.topics().containsKey(offset.getKey().topic()))
                .map(Map.Entry::getValue)
                .anyMatch(offset ->
                        offset != null && OffsetNote.parse(offset.metadata()).unfinished());
        if (input.start() == JobSettings.Start.FIRST_RUN && !committed.isEmpty()) {
            throw refusal("The job " + settings.name()
                    + " has run before, and is now started without a checkpoint or savepoint, so it would write every row again. "
                    + (unfinished ? WAYS_ON : "Restore one, or choose with --start committed or --start earliest."));
        }
        if (input.start() == JobSettings.Start.COMMITTED && unfinished && !input.acceptsGaps()) {
            throw refusal("The last run of " + settings.name()
                    + " did not read to an end, so --start committed would lose the events that were waiting in its state. "
                    + WAYS_ON);
        }
    }

    private void checkTransactionTimeout(Admin admin) throws ExecutionException, InterruptedException {
        ConfigResource broker = new ConfigResource(
                ConfigResource.Type.BROKER,
                admin.describeCluster().nodes().get().iterator().next().idString());
        try {
            var limit = requireNonNull(
                            admin.describeConfigs(List.of(broker)).all().get().get(broker))
                    .get(BROKER_LIMIT);
            if (limit != null
                    && Long.parseLong(limit.value())
                            < settings.output().transactionTimeout().toMillis()) {
                throw refusal("--transaction-timeout is "
                        + settings.output().transactionTimeout().toMillis() + " ms, above the broker's " + BROKER_LIMIT
                        + " of "
                        + limit.value() + ". Lower one or raise the other.");
            }
        } catch (ExecutionException e) {
            // Managed brokers may hide their settings. They still refuse a timeout that is too long.
            if (!(e.getCause() instanceof AuthorizationException)) {
                throw e;
            }
        }
    }

    private static RuntimeException refusal(String reason) {
        return new SuppressRestartsException(new IllegalStateException(reason));
    }
}
