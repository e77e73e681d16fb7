package io.bidlake.cli.terminal;

import io.bidlake.schemas.RawTopic;
import io.bidlake.schemas.RejectReason;
import io.bidlake.services.FlinkApi;
import io.bidlake.services.Numerals;
import io.bidlake.watch.Status;
import java.util.List;
import java.util.StringJoiner;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A status, for people. */
public final class StatusReport {
    private static final List<String> COUNTS =
            List.of("received", "accepted", "duplicate", "rejected", "late", "unmatched");

    private StatusReport() {}

    public static String of(Status status) {
        FlinkApi.Job job = status.job();
        StringJoiner text = new StringJoiner("\n\n");
        section(text, status.services(), new TextTable("service", "state", "pid", "url"), each ->
                new Object[] {each.name(), each.state(), orDash(each.pid()), each.url()});
        if (job != null) {
            section(
                    text,
                    RawTopic.names(),
                    new TextTable(Stream.concat(Stream.of("since the job's start"), COUNTS.stream())
                            .toArray(String[]::new)),
                    topic -> Stream.concat(Stream.of(topic), COUNTS.stream().map(name -> count(job, topic, name)))
                            .toArray());
            text.add("Checkpoints: " + job.checkpointsCompleted() + " completed, " + job.checkpointsFailed()
                    + " failed; the last took " + job.checkpointSeconds() + " s and holds "
                    + Numerals.count(job.checkpointBytes()) + " bytes.");
        }
        section(text, status.readers(), new TextTable("reader", "state", "lag", "dead letters"), each ->
                new Object[] {each.name(), each.state(), each.lag(), each.deadLetters()});
        section(
                text,
                status.tables(),
                new TextTable("table", "rows", "files", "seconds behind", "seconds since commit"),
                each -> new Object[] {
                    each.name(), each.rows(), each.files(), each.freshnessSeconds(), orDash(each.secondsSinceCommit())
                });
        if (status.provisional() != null) {
            text.add(ProvisionalReport.of("received in the last day", status.provisional()));
        }
        status.remarks().forEach(text::add);
        return text.add(
                        status.healthy()
                                ? "Healthy."
                                : status.problems().stream()
                                        .map(TextTable::printable)
                                        .collect(Collectors.joining("\n")))
                .toString();
    }

    private static long count(FlinkApi.Job job, String topic, String name) {
        return job.counts().stream()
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
