package io.bidlake.cli.terminal;

import io.bidlake.provision.connector.DryRun;
import io.bidlake.provision.connector.Leaves;
import io.bidlake.provision.connector.TableShape;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.StringJoiner;
import java.util.stream.Stream;

/** A dry run, for people. */
public final class DryRunReport {
    private static final int WIDEST_VALUE = 44;
    private static final String ABSENT = "(no field)";

    private DryRunReport() {}

    /** In full, it has the fields that stay as they are and every column too. */
    public static String of(DryRun run, boolean full) {
        StringJoiner report = new StringJoiner("\n");
        report.add("== " + run.file().name() + ": "
                + String.join(", ", run.config().topics()));
        run.notes().forEach(note -> report.add("note: " + note));
        run.traces().forEach(trace -> report.add(describe(trace, full)));
        for (TableShape table : run.tables()) {
            Set<String> partitioning = TableShape.partitioning(table.spec()).keySet();
            report.add("Table " + table.name() + " has "
                    + table.schema().columns().size() + " columns, and is "
                    + (partitioning.isEmpty() ? "not partitioned" : "partitioned by " + String.join(", ", partitioning))
                    + ".");
            if (full) {
                TextTable columns = new TextTable("column", "type");
                table.schema().columns().forEach(column -> columns.add(column.name(), column.type()));
                report.add(columns.toString().indent(2).stripTrailing());
            }
        }
        return report.toString();
    }

    private static String describe(DryRun.Trace trace, boolean full) {
        if (trace.after() == null) {
            return "With " + trace.origin() + ": " + trace.fate() + ".";
        }
        Map<String, String> before = Leaves.of(trace.before().value());
        Map<String, String> after = Leaves.of(trace.after().value());
        List<String> shown = Stream.concat(before.keySet().stream(), after.keySet().stream())
                .distinct()
                .filter(path -> full || !Objects.equals(before.get(path), after.get(path)))
                .toList();
        if (shown.isEmpty()) {
            return "With " + trace.origin() + ": no field changes.";
        }
        TextTable table = new TextTable("field", "before", "after");
        shown.forEach(path -> table.add(
                path, shortened(before.getOrDefault(path, ABSENT)), shortened(after.getOrDefault(path, ABSENT))));
        return "With " + trace.origin() + ":\n" + table.toString().indent(2).stripTrailing();
    }

    private static String shortened(String value) {
        return value.length() <= WIDEST_VALUE ? value : value.substring(0, WIDEST_VALUE - 3) + "...";
    }
}
