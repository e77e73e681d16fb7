package io.bidlake.job;

import io.bidlake.job.rows.RowLayouts;
import io.bidlake.schemas.RawTopic;
import io.bidlake.schemas.registry.RegistryClient;
import io.bidlake.schemas.registry.SchemaRegistry;
import java.io.Serializable;
import java.time.Duration;
import java.util.Map;
import java.util.Properties;
import org.jspecify.annotations.Nullable;

/**
 * What the job was told.
 *
 * @param name the consumer group, and the start of every transactional id
 * @param rawTopics what each topic that is read holds
 */
public record JobSettings(
        String name,
        Properties kafka,
        Map<String, String> registry,
        Map<String, RawTopic> rawTopics,
        String outputPrefix,
        Duration transactionTimeout,
        Duration horizon,
        int maxAddedColumns,
        Start start,
        @Nullable String rulesFile)
        implements Serializable {
    /** Where to read from when there is no state to restore. */
    public enum Start {
        /** The earliest offsets, but only if the job has never run. */
        FIRST_RUN,
        EARLIEST,
        COMMITTED
    }

    public SchemaRegistry openRegistry() {
        return RegistryClient.waitingOutOutages(registry);
    }

    public RowLayouts layouts(SchemaRegistry openRegistry) {
        return new RowLayouts(openRegistry, outputPrefix, maxAddedColumns);
    }
}
