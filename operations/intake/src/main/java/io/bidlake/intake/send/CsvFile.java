package io.bidlake.intake.send;

import static java.util.Objects.requireNonNullElse;

import io.bidlake.openrtb.mapping.Source;
import io.bidlake.openrtb.reading.AddedField;
import io.bidlake.openrtb.reading.Reading;
import io.bidlake.openrtb.reading.Rejection;
import io.bidlake.openrtb.reading.Slot;
import io.bidlake.openrtb.rows.DeclaredColumns;
import io.bidlake.schemas.Limit;
import io.bidlake.schemas.RejectReason;
import io.bidlake.settings.PlainJson;
import io.bidlake.settings.csv.CsvCells;
import io.bidlake.settings.csv.CsvNumbers;
import java.io.BufferedReader;
import java.io.IOException;
import java.time.DateTimeException;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Splits the rows of a CSV or TSV file into JSON events, whose values are then read like any others. A stray quote
 * costs its own line, not those after it.
 */
final class CsvFile {

    private static final int MAX_LINES_OF_A_ROW = 20;
    private static final Set<Reading> NUMERIC = EnumSet.of(
            Reading.AMOUNT,
            Reading.SIGNED_AMOUNT,
            Reading.CLEARING_PRICE,
            Reading.INTEGER,
            Reading.FLAG,
            Reading.RESTRICTION,
            Reading.TEST_FLAG,
            Reading.TIME);
    private static final Set<Reading> MONEY = EnumSet.of(Reading.AMOUNT, Reading.SIGNED_AMOUNT, Reading.CLEARING_PRICE);
    private static final Pattern NO_NUMBER = Pattern.compile("-1|0\\d++");
    private static final Pattern TOTAL = Pattern.compile("(?i)(?:grand |sub)?totals?:?");

    private static final Pattern ZONE =
            Pattern.compile("(?i)time[ _-]?zone[\\h=:,;|\"]*+(?:([\\w/+:-]++)[ \"]*+(?:[,;|\\t)\\n]|$))?");

    private final CsvHeader header;
    private final @Nullable ZoneId zone;
    private final Set<String> declared;
    private final Set<String> declaredNumbers;
    private final CsvNumbers numbers;
    private final Map<Slot, List<Source>> mapped;
    private final List<String> ahead = new ArrayList<>();
    private long linesTaken;
    private String lastRow = "";

    CsvFile(CsvHeader header, String sample, Feed feed) throws IOException {
        this.header = header;
        this.mapped = feed.mappingOrPlain().fields();
        this.declared = feed.declared().map(AddedField::path).collect(Collectors.toSet());
        this.declaredNumbers = feed.declared()
                .filter(DeclaredColumns::isNumber)
                .map(AddedField::path)
                .collect(Collectors.toSet());
        this.zone = zoneAbove(
                sample.lines().limit(Math.max(0, header.line() - 1L)).collect(Collectors.joining("\n")), feed);
        this.numbers = new CsvNumbers(
                header.delimiter(),
                feed.decimalMark(),
                sample.lines()
                        .skip(header.line())
                        .map(line -> requireNonNullElse(CsvCells.of(line, header.delimiter()), List.<String>of()))
                        .flatMap(cells -> IntStream.range(
                                        0, Math.min(cells.size(), header.slots().size()))
                                .filter(this::isNumeric)
                                .mapToObj(cells::get)));
    }

    /** Some exports name the zone of their times above the header. */
    private static @Nullable ZoneId zoneAbove(String preamble, Feed feed) throws IOException {
        Matcher named = ZONE.matcher(preamble);
        try {
            return named.find() ? ZoneId.of(requireNonNullElse(named.group(1), "")) : null;
        } catch (DateTimeException e) {
            if (feed.mapping() != null && feed.mapping().hasZone()) {
                return null;
            }
            throw new IOException(
                    "the time zone above its header is not one such as America/Chicago; say which it is with --time-zone",
                    e);
        }
    }

    private boolean isNumeric(int column) {
        Slot slot = header.slots().get(column);
        return slot != null && !slot.repeated() && NUMERIC.contains(slot.reading());
    }

    void read(BufferedReader text, Consumer<Entry> out, Consumer<String> notes) throws IOException {
        if (!header.unknownNames().isEmpty()) {
            notes.accept("these columns are no field of the event, and are skipped: "
                    + Shipment.listed(header.unknownNames()));
        }
        mapped.forEach((field, sources) -> {
            if (MONEY.contains(field.reading())
                    && !sources.isEmpty()
                    && sources.stream().noneMatch(header::has)) {
                notes.accept("no row has " + field.path() + ", since there is no column "
                        + sources.stream().map(Source::text).collect(Collectors.joining(" or ")));
            }
        });
        while (lookAhead(text, 1)) {
            String where = "line " + (linesTaken + 1);
            String line = ahead.get(0);
            if (linesTaken < header.line()) {
                take(1);
            } else if (line.length() > Limit.MESSAGE_BYTES.max()) {
                take(1);
                out.accept(Entry.tooLarge(where, line));
            } else if (header.isW3c() && line.startsWith("#")) {
                take(1);
                if (!CsvHeader.listedFields(line).isEmpty()) {
                    checkSameHeader(where, CsvHeader.listedFields(line));
                }
            } else {
                try {
                    List<String> cells = nextRow(text);
                    if (header.isHeader(cells)) {
                        checkSameHeader(where, cells);
                    } else if (!cells.stream().allMatch(String::isEmpty)) {
                        out.accept(Entry.ofText(where, json(cells)).inZone(zone));
                    }
                } catch (Rejection e) {
                    out.accept(Entry.refused(where, e, lastRow));
                }
            }
        }
    }

    /** Files that were joined with cat repeat their header. */
    private void checkSameHeader(String where, List<String> names) throws IOException {
        if (!names.equals(header.names())) {
            throw new IOException(where + " is another header, with other columns; send the files one by one");
        }
    }

    private List<String> nextRow(BufferedReader text) throws IOException {
        for (int lines = 1; lines <= MAX_LINES_OF_A_ROW && lookAhead(text, lines); lines++) {
            List<String> cells = CsvCells.of(String.join("\n", ahead.subList(0, lines)), header.delimiter());
            if (cells != null && (lines == 1 || cells.size() == header.names().size())) {
                take(lines);
                return cells;
            }
        }
        take(1);
        throw new Rejection(RejectReason.MALFORMED, "a quoted cell does not end where it should");
    }

    private String json(List<String> cells) {
        int columns = header.names().size();
        boolean fits = cells.size() >= columns
                ? cells.stream().skip(columns).allMatch(String::isEmpty)
                : header.names().stream().skip(cells.size()).allMatch(String::isEmpty);
        if (!fits) {
            throw new Rejection(
                    RejectReason.MALFORMED, "the line has " + cells.size() + " cells, and the header has " + columns);
        }
        Map<String, Object> event = new LinkedHashMap<>();
        for (int column = 0; column < Math.min(columns, cells.size()); column++) {
            // CloudFront escapes the percent signs of what it logs, so a URL's own escapes come as %2520.
            String cell = header.isW3c() ? cells.get(column).replace("%25", "%") : cells.get(column);
            String key = header.keys().get(column);
            if (TOTAL.matcher(cell).matches()
                    && header.namesTheId(header.names().get(column))) {
                throw new Rejection(RejectReason.INVALID_VALUE, "the line is a total, not an event");
            }
            // Only our own fields name a null with a warning.
            boolean isNull = (header.slots().get(column) == null && (cell.equals("NULL") || cell.equals("\\N")))
                    || (header.isW3c() && cell.equals("-"));
            if (key != null && !cell.isEmpty() && !isNull) {
                event.put(key, isNumeric(column) || declaredNumbers.contains(key) ? typed(key, cell) : text(key, cell));
            }
        }
        return PlainJson.write(event);
    }

    /** A tool that has taken a column of ids for numbers writes 398 as 398.0. */
    private String text(String key, String cell) {
        return cell.endsWith(".0") && cell.matches("\\d+\\.0") && !declared.contains(key)
                ? cell.substring(0, cell.length() - 2)
                : cell;
    }

    /** A number, by this file's decimal mark. A leading zero may belong to a date, and -1 may be no number at all. */
    private Object typed(String key, String cell) {
        try {
            return NO_NUMBER.matcher(cell).matches() ? cell : requireNonNullElse(numbers.read(key, cell), cell);
        } catch (IllegalArgumentException e) {
            return cell + CsvNumbers.IN_DOUBT;
        }
    }

    /** Whether that many lines are left. */
    private boolean lookAhead(BufferedReader text, int lines) throws IOException {
        while (ahead.size() < lines) {
            String line = TextInput.boundedLine(text);
            if (line == null) {
                return false;
            }
            ahead.add(line);
        }
        return true;
    }

    private void take(int lines) {
        lastRow = String.join("\n", ahead.subList(0, lines));
        ahead.subList(0, lines).clear();
        linesTaken += lines;
    }
}
