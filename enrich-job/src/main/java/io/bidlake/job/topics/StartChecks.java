package io.bidlake.job.topics;

import static java.util.Objects.requireNonNull;

import io.bidlake.job.JobSettings;
import io.bidlake.job.clock.ClockedSource;
import java.util.List;
import java.util.concurrent.ExecutionException;
import org.apache.flink.runtime.execution.SuppressRestartsException;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.config.ConfigResource;
import org.apache.kafka.common.errors.AuthorizationException;

/** What must hold before the job reads anything. A breach ends the job, since no restart would mend it. */
public record StartChecks(JobSettings settings) implements ClockedSource.StartCheck {
    private static final String BROKER_LIMIT = "transaction.max.timeout.ms";

    @Override
    public void run(boolean restored) {
        try (Admin admin = Admin.create(settings.kafka())) {
            checkTransactionTimeout(admin);
            if (!restored
                    && settings.input().start() == JobSettings.Start.FIRST_RUN
                    && !admin.listConsumerGroupOffsets(settings.name())
                            .partitionsToOffsetAndMetadata()
                            .get()
                            .isEmpty()) {
                throw refusal("The job " + settings.name()
                        + " has run before, and is now started without a checkpoint or savepoint, so it would write every row again. "
                        + "Restore one, or choose with --start committed or --start earliest.");
            }
        } catch (ExecutionException e) {
            throw new KafkaException("Cannot check the broker before starting", e);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new KafkaException(e);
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
