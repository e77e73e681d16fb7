package io.bidlake.cli.status;

import com.fasterxml.jackson.annotation.JsonProperty;
import io.bidlake.cli.terminal.TextTable;
import java.util.List;
import java.util.StringJoiner;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The pipeline at a glance. Whatever could not be asked is left out, and named among the problems. */
public record Status(
        boolean healthy,
        List<ServiceStatus> services,
        List<Reader> readers,
        List<TableStatus> tables,
        List<String> problems) {
    public record ServiceStatus(
            String name, String state, @Nullable Long pid, String url) {}

    /** The job or a connector, with the number of offsets that it has yet to read. */
    public record Reader(
            String name,
            String state,
            long lag,
            @JsonProperty("dead_letters") long deadLetters) {}

    public record TableStatus(
            String name,
            long rows,
            @JsonProperty("seconds_since_commit") @Nullable Long secondsSinceCommit) {}

    public String toText() {
        StringJoiner text = new StringJoiner("\n\n");
        section(text, services, new TextTable("service", "state", "pid", "url"), each ->
                new Object[] {each.name(), each.state(), orDash(each.pid()), each.url()});
        section(text, readers, new TextTable("reader", "state", "lag", "dead letters"), each ->
                new Object[] {each.name(), each.state(), each.lag(), each.deadLetters()});
        section(text, tables, new TextTable("table", "rows", "seconds since commit"), each ->
                new Object[] {each.name(), each.rows(), orDash(each.secondsSinceCommit())});
        return text.add(healthy ? "Healthy." : String.join("\n", problems)).toString();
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
