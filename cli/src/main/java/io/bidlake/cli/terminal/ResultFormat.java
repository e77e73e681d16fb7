package io.bidlake.cli.terminal;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.bidlake.services.sql.ResultRows;
import io.bidlake.services.sql.Spreadsheets;
import io.bidlake.settings.PlainJson;
import java.io.BufferedWriter;
import java.io.IOException;
import java.io.OutputStreamWriter;
import java.io.PrintStream;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVPrinter;
import org.jspecify.annotations.Nullable;

/** The ways to print a query's result. Each streams, so a result may be larger than memory. */
public enum ResultFormat {
    TABLE,
    CSV,
    JSON;

    private static final int PAGE_ROWS = 10_000;

    public void print(ResultSet result, PrintStream out) throws SQLException, IOException {
        ResultRows rows = new ResultRows(result);
        switch (this) {
            case TABLE -> table(rows, out);
            case CSV -> csv(rows, out);
            case JSON -> json(rows, out);
        }
    }

    private static void table(ResultRows rows, PrintStream out) throws SQLException {
        TextTable page = new TextTable(rows.columns().toArray(String[]::new));
        long count = 0;
        while (rows.next()) {
            if (count > 0 && count % PAGE_ROWS == 0) {
                out.println(page + "\n");
                page = new TextTable(rows.columns().toArray(String[]::new));
            }
            page.add(flat(rows.values()).toArray());
            count++;
        }
        out.println(page + "\n(" + count + (count == 1 ? " row)" : " rows)"));
    }

    private static void csv(ResultRows rows, PrintStream out) throws SQLException, IOException {
        CSVPrinter csv = new CSVPrinter(
                new BufferedWriter(new OutputStreamWriter(out, UTF_8)),
                CSVFormat.RFC4180.builder().setRecordSeparator('\n').get());
        csv.printRecord(rows.columns().stream().map(Spreadsheets::cell));
        while (rows.next()) {
            csv.printRecord(flat(rows.values()).stream().map(Spreadsheets::cell));
        }
        csv.flush();
    }

    private static void json(ResultRows rows, PrintStream out) throws SQLException {
        String separator = "\n";
        out.print("[");
        while (rows.next()) {
            Map<String, @Nullable Object> row = new LinkedHashMap<>();
            List<@Nullable Object> values = rows.values();
            rows.columns()
                    .forEach(column -> row.put(
                            row.containsKey(column) ? column + "_" + row.size() : column, values.get(row.size())));
            out.print(separator + PlainJson.write(row));
            separator = ",\n";
        }
        out.println("\n]");
    }

    private static List<@Nullable Object> flat(List<@Nullable Object> values) {
        List<@Nullable Object> flat = new ArrayList<>();
        for (Object value : values) {
            flat.add(value instanceof List || value instanceof Map ? PlainJson.write(value) : value);
        }
        return flat;
    }
}
