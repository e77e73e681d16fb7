package io.bidlake.watch;

import com.fasterxml.jackson.annotation.JsonProperty;
import io.bidlake.lake.maintain.UpkeepRecord;
import io.bidlake.lake.maintain.Verified;
import io.bidlake.lake.settle.Provisional;
import io.bidlake.services.FlinkApi;
import io.bidlake.services.Supervisor;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The pipeline at a glance. Whatever could not be asked is left out, and named among the problems. */
public record Status(
        boolean healthy,
        List<Supervisor.ServiceState> services,
        FlinkApi.@Nullable Job job,
        List<Reader> readers,
        List<TableStatus> tables,
        @Nullable Provisional provisional,
        @Nullable Upkeep upkeep,
        List<String> problems,
        List<String> remarks) {
    /** The job or a connector, with the number of offsets that it has yet to read. */
    public record Reader(
            String name,
            String state,
            long lag,
            @JsonProperty("dead_letters") long deadLetters) {}

    /**
     * One table.
     *
     * @param freshnessSeconds how long the oldest message on its way there has waited; 0 for a table that is just quiet
     */
    public record TableStatus(
            String name,
            long rows,
            long files,
            @JsonProperty("freshness_seconds") long freshnessSeconds,
            @JsonProperty("seconds_since_commit") @Nullable Long secondsSinceCommit) {}

    /** How the rounds of {@code maintain} and their daily verification have fared. */
    public record Upkeep(UpkeepRecord rounds, Verified verified) {}
}
