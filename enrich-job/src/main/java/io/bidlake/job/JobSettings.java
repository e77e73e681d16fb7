package io.bidlake.job;

import io.bidlake.openrtb.rows.RowLayouts;
import io.bidlake.schemas.RawTopic;
import io.bidlake.schemas.registry.RegistryClient;
import io.bidlake.schemas.registry.SchemaRegistry;
import java.io.Serializable;
import java.time.Duration;
import java.util.Map;
import java.util.Properties;
import org.apache.flink.runtime.execution.SuppressRestartsException;
import org.jspecify.annotations.Nullable;

/**
 * What the job was told.
 *
 * @param name the consumer group, and the start of every transactional id
 */
public record JobSettings(
        String name,
        Properties kafka,
        Map<String, String> registry,
        Input input,
        Output output,
        Windows windows,
        UserFiles files)
        implements Serializable {
    /** Where to read from when there is no state to restore. */
    public enum Start {
        /** The earliest offsets, but only if the job has never run. */
        FIRST_RUN,
        EARLIEST,
        COMMITTED
    }

    /** The raw topics by name, whether to stop at their present end, and whether to go on past messages that retention took. */
    public record Input(Map<String, RawTopic> topics, Start start, boolean bounded, boolean acceptsGaps)
            implements Serializable {}

    public record Output(String topicPrefix, Duration transactionTimeout, int maxAddedColumns)
            implements Serializable {}

    /** How long ids and parents are remembered, how long a child waits, how long a click can earn a conversion, and how late an event may be received. */
    public record Windows(Duration horizon, Duration joinWait, Duration attribution, Duration maxLateness)
            implements Serializable {}

    /** Paths or URIs. */
    public record UserFiles(
            @Nullable String rules,
            @Nullable String rates,
            @Nullable String budgets,
            @Nullable String billing,
            @Nullable String columns,
            @Nullable String mappings,
            @Nullable String privacy)
            implements Serializable {}

    /** A restart would only hide a refusal behind a job that seems to run. */
    public SchemaRegistry openRegistry() {
        return RegistryClient.waitingOutOutages(registry, SuppressRestartsException::new);
    }

    public RowLayouts layouts(SchemaRegistry openRegistry) {
        return new RowLayouts(openRegistry, output.topicPrefix(), output.maxAddedColumns());
    }
}
