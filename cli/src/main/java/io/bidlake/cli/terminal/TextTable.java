package io.bidlake.cli.terminal;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Objects;
import java.util.StringJoiner;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Rows in aligned columns, with numbers to the right. */
public final class TextTable {
    private static final Pattern CONTROL = Pattern.compile("[\\p{Cc}\\u202A-\\u202E\\u2066-\\u2069]");

    private final List<String> header;
    private final List<List<String>> rows = new ArrayList<>();
    private final BitSet numeric = new BitSet();

    public TextTable(String... header) {
        this.header = Arrays.stream(header).map(TextTable::printable).toList();
    }

    public TextTable add(@Nullable Object... cells) {
        List<String> row = new ArrayList<>();
        for (Object cell : cells) {
            if (cell instanceof Number) {
                numeric.set(row.size());
            }
            row.add(
                    cell instanceof BigDecimal decimal
                            ? decimal.toPlainString()
                            : printable(Objects.toString(cell, "NULL")));
        }
        rows.add(row);
        return this;
    }

    /** Data must not be able to move the cursor or recolour the terminal. */
    public static String printable(String text) {
        return CONTROL.matcher(text)
                .replaceAll(found -> Matcher.quoteReplacement(
                        String.format("\\u%04x", (int) found.group().charAt(0))));
    }

    /** Prints a line that may hold users' data. */
    public static void print(String line) {
        System.out.println(printable(line));
    }

    @Override
    public String toString() {
        int[] widths = IntStream.range(0, header.size())
                .map(column -> Stream.concat(Stream.of(header), rows.stream())
                        .mapToInt(row -> row.get(column).length())
                        .max()
                        .orElse(0))
                .toArray();
        StringJoiner text = new StringJoiner("\n")
                .add(line(header, widths))
                .add(line(Arrays.stream(widths).mapToObj("-"::repeat).toList(), widths));
        rows.forEach(row -> text.add(line(row, widths)));
        return text.toString();
    }

    private String line(List<String> cells, int[] widths) {
        StringJoiner line = new StringJoiner("  ");
        for (int column = 0; column < widths.length; column++) {
            String padding = " ".repeat(widths[column] - cells.get(column).length());
            line.add(numeric.get(column) ? padding + cells.get(column) : cells.get(column) + padding);
        }
        return line.toString().stripTrailing();
    }
}
