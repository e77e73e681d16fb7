package io.bidlake.cli.status;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.annotation.JsonProperty;
import io.bidlake.cli.services.FlinkApi;
import io.bidlake.cli.terminal.Progress;
import io.bidlake.cli.terminal.TextTable;
import io.bidlake.schemas.RawTopic;
import io.bidlake.schemas.RejectReason;
import java.util.List;
import java.util.StringJoiner;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The pipeline at a glance. Whatever could not be asked is left out, and named among the problems. */
public record Status(
        boolean healthy,
        List<ServiceStatus> services,
        FlinkApi.@Nullable Job job,
        List<Reader> readers,
        List<TableStatus> tables,
        List<String> problems) {
    private static final List<String> COUNTS =
            List.of("received", "accepted", "duplicate", "rejected", "late", "unmatched");

    public record ServiceStatus(
            String name, String state, @Nullable Long pid, String url) {}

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

    public String toText() {
        StringJoiner text = new StringJoiner("\n\n");
        section(text, services, new TextTable("service", "state", "pid", "url"), each ->
                new Object[] {each.name(), each.state(), orDash(each.pid()), each.url()});
        if (job != null) {
            section(
                    text,
                    RawTopic.names(),
                    new TextTable(Stream.concat(Stream.of("since the job's start"), COUNTS.stream())
                            .toArray(String[]::new)),
                    topic -> Stream.concat(Stream.of(topic), COUNTS.stream().map(name -> count(topic, name)))
                            .toArray());
            text.add("Checkpoints: " + job.checkpointsCompleted() + " completed, " + job.checkpointsFailed()
                    + " failed; the last took " + job.checkpointSeconds() + " s and holds "
                    + Progress.count(job.checkpointBytes()) + " bytes.");
        }
        section(text, readers, new TextTable("reader", "state", "lag", "dead letters"), each ->
                new Object[] {each.name(), each.state(), each.lag(), each.deadLetters()});
        section(
                text,
                tables,
                new TextTable("table", "rows", "files", "seconds behind", "seconds since commit"),
                each -> new Object[] {
                    each.name(), each.rows(), each.files(), each.freshnessSeconds(), orDash(each.secondsSinceCommit())
                });
        return text.add(healthy ? "Healthy." : String.join("\n", problems)).toString();
    }

    private long count(String topic, String name) {
        return requireNonNull(job).counts().stream()
                .filter(count -> count.topic().equals(topic)
                        && name.equals(
                                count.reason().equals(RejectReason.DUPLICATE.name()) ? "duplicate" : count.name()))
                .mapToLong(FlinkApi.Count::value)
                .sum();
    }

    private static <T> void section(StringJoiner text, List<T> items, TextTable table, Function<T, Object[]> cells) {
        if (!items.isEmpty()) {
            items.forEach(item -> table.add(cells.apply(item)));
            text.add(table.toString());
        }
    }

    private static Object orDash(@Nullable Object value) {
        return value == null ? "-" : value;
    }
}
