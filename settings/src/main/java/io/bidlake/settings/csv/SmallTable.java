package io.bidlake.settings.csv;

import static java.util.Objects.requireNonNullElse;

import java.math.BigDecimal;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A small CSV file that the user keeps, such as exchange rates. Any fault in it is an error that names its line. */
public final class SmallTable {
    private static final Pattern PERCENT_SIGN = Pattern.compile("\\h*%$");
    private static final Pattern WITH_EXPONENT = Pattern.compile("\\d([.,]\\d{1,20})?[eE][+-]?\\d{1,2}");

    /** How many lines of the file a row may take, where its quoted cells have line breaks. */
    private static final int MOST_LINES = 30;

    /** Its cells are null if its quotes are not in order. */
    private record Row(int lineNumber, @Nullable List<String> cells) {}

    /** One row's cells, in the order of the columns that were asked for. */
    public record Line(List<String> columns, List<String> cells, CsvNumbers numbers) {
        public boolean isEmpty(int column) {
            return cells.get(column).isEmpty();
        }

        public String text(int column) {
            if (isEmpty(column)) {
                throw new IllegalArgumentException(columns.get(column) + " is empty");
            }
            return cells.get(column);
        }

        public LocalDate date(int column) {
            return CsvDates.read(text(column));
        }

        /** Null if the cell is empty. */
        public @Nullable String optional(int column) {
            return isEmpty(column) ? null : cells.get(column);
        }

        /** From 0 to 1. With a percent sign it may be more, since nobody can then have meant 15% by 15. */
        public BigDecimal fraction(int column) {
            String text = text(column);
            String digits = PERCENT_SIGN.matcher(text).replaceFirst("");
            BigDecimal number = number(column, digits);
            if (number == null
                    || number.signum() < 0
                    || (digits.equals(text) && number.compareTo(BigDecimal.ONE) > 0)) {
                throw new IllegalArgumentException(
                        columns.get(column) + " must be from 0 to 1, or a percentage, such as 0.8 or 80%");
            }
            return digits.equals(text) ? number : number.movePointLeft(2);
        }

        /** 0 or more. */
        public BigDecimal amount(int column) {
            BigDecimal number = number(column, text(column));
            if (number == null || number.signum() < 0) {
                throw new IllegalArgumentException(
                        columns.get(column) + " must be a number of 0 or more, without a currency's sign");
            }
            return number;
        }

        /** Spreadsheets write a small rate with an exponent. */
        private @Nullable BigDecimal number(int column, String text) {
            return WITH_EXPONENT.matcher(text).matches()
                    ? new BigDecimal(text.replace(',', '.'))
                    : numbers.read(columns.get(column), text);
        }

        public BigDecimal positiveNumber(int column) {
            BigDecimal number = number(column, text(column));
            if (number == null || number.signum() <= 0) {
                throw new IllegalArgumentException(columns.get(column) + " must be a number above 0");
            }
            return number;
        }
    }

    private SmallTable() {}

    /** Lines above the header, empty ones and those that start with # are skipped. Columns may be in any order. */
    public static void read(String text, List<String> columns, Consumer<Line> reader) {
        read(text, columns, other -> true, reader);
    }

    /** For a file in which a further column would be taken to count, and must be one of those that may be ignored. */
    public static void read(String text, List<String> columns, Predicate<String> mayIgnore, Consumer<Line> reader) {
        read(text, columns, List.of(), mayIgnore, reader);
    }

    /** A line has the optional columns after the others. They are empty where the file lacks them. */
    public static void read(
            String text,
            List<String> required,
            List<String> optional,
            Predicate<String> mayIgnore,
            Consumer<Line> reader) {
        read(text, required, optional, mayIgnore, column -> true, reader);
    }

    /** Only the columns of numbers show which decimal mark the file has, since an id or a postcode may look like one. */
    public static void read(
            String text,
            List<String> required,
            List<String> optional,
            Predicate<String> mayIgnore,
            Predicate<String> hasNumbers,
            Consumer<Line> reader) {
        List<String> columns =
                Stream.concat(required.stream(), optional.stream()).toList();
        List<String> lines = text.lines().toList();
        for (int index = 0; index < lines.size(); index++) {
            for (char delimiter : CsvCells.DELIMITERS) {
                List<String> header = CsvCells.header(lines.get(index), delimiter);
                if (header.containsAll(required)) {
                    for (String name : header) {
                        if (!name.isEmpty() && !columns.contains(name) && !mayIgnore.test(name)) {
                            throw new IllegalArgumentException(
                                    "nothing reads its column " + name + "; remove it, or start its name with note");
                        } else if (columns.contains(name) && header.indexOf(name) != header.lastIndexOf(name)) {
                            throw new IllegalArgumentException("it has the column " + name + " twice");
                        }
                    }
                    List<Row> rows = rows(lines, index + 1, delimiter);
                    CsvNumbers numbers = new CsvNumbers(delimiter, null, numbersIn(rows, header, hasNumbers));
                    readRows(rows, numbers, header, columns, reader);
                    return;
                }
            }
        }
        throw new IllegalArgumentException("it needs the header " + String.join(",", required));
    }

    private static List<Row> rows(List<String> lines, int first, char delimiter) {
        List<Row> rows = new ArrayList<>();
        int end = first;
        while (end < lines.size()) {
            int start = end++;
            if (lines.get(start).startsWith("#")) {
                continue;
            }
            List<String> cells = CsvCells.of(lines.get(start), delimiter);
            while (cells == null && end < Math.min(lines.size(), start + MOST_LINES)) {
                end++;
                cells = CsvCells.of(String.join("\n", lines.subList(start, end)), delimiter);
            }
            if (cells == null || !cells.stream().allMatch(String::isEmpty)) {
                rows.add(new Row(start + 1, cells));
            }
        }
        return rows;
    }

    private static Stream<String> numbersIn(List<Row> rows, List<String> header, Predicate<String> hasNumbers) {
        return rows.stream()
                .map(row -> requireNonNullElse(row.cells(), List.<String>of()))
                .flatMap(cells -> IntStream.range(0, Math.min(cells.size(), header.size()))
                        .filter(column -> hasNumbers.test(header.get(column)))
                        .mapToObj(column ->
                                PERCENT_SIGN.matcher(cells.get(column)).replaceFirst("")));
    }

    private static void readRows(
            List<Row> rows, CsvNumbers numbers, List<String> header, List<String> columns, Consumer<Line> reader) {
        List<Integer> positions = columns.stream().map(header::indexOf).toList();
        for (Row row : rows) {
            List<String> cells = row.cells();
            try {
                if (cells == null
                        || cells.size() < header.size()
                        || !cells.stream().skip(header.size()).allMatch(String::isEmpty)) {
                    throw new IllegalArgumentException("it does not have the header's " + header.size() + " cells");
                }
                reader.accept(new Line(
                        columns,
                        positions.stream()
                                .map(at -> at < 0 ? "" : cells.get(at))
                                .toList(),
                        numbers));
            } catch (IllegalArgumentException e) {
                throw new IllegalArgumentException("line " + row.lineNumber() + ": " + e.getMessage(), e);
            }
        }
    }
}
