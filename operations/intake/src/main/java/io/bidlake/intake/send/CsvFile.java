package io.bidlake.intake.send;

import static java.util.Objects.requireNonNullElse;

import io.bidlake.openrtb.reading.AddedField;
import io.bidlake.openrtb.reading.Reading;
import io.bidlake.openrtb.reading.Rejection;
import io.bidlake.openrtb.reading.Slot;
import io.bidlake.openrtb.reading.Times;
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
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Turns the rows of a CSV or TSV file into JSON events. A stray quote costs its own line, not those after it. */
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
    private static final Pattern ROUNDED_BY_A_SHEET = Pattern.compile("\\d[.,]\\d{1,9}E\\+(?:09|[1-9]\\d)");
    private static final Pattern TOTAL = Pattern.compile("(?i)(?:grand |sub)?totals?:?");

    private static final Pattern ZONE =
            Pattern.compile("(?i)time[ _-]?zone[\\h=:,;|\"]*+(?:([\\w/+:-]++)[ \"]*+(?:[,;|\\t)\\n]|$))?");

    private final CsvHeader header;
    private final @Nullable ZoneId zone;
    private final Set<String> declaredNumbers;
    private final CsvNumbers numbers;
    private final List<String> ahead = new ArrayList<>();
    private long linesTaken;

    CsvFile(CsvHeader header, String sample, Feed feed) throws IOException {
        this.header = header;
        this.declaredNumbers = feed.declared()
                .filter(DeclaredColumns::isNumber)
                .map(AddedField::path)
                .collect(Collectors.toSet());
        this.zone = zoneAbove(sample.lines().limit(header.line() - 1L).collect(Collectors.joining("\n")), feed);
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
        return slot != null && NUMERIC.contains(slot.reading());
    }

    void read(BufferedReader text, Consumer<Entry> out, Consumer<String> notes) throws IOException {
        if (!header.unknownNames().isEmpty()) {
            notes.accept("these columns are no field of the event, and are skipped: "
                    + String.join(", ", header.unknownNames()));
        }
        while (lookAhead(text, 1)) {
            String where = "line " + (linesTaken + 1);
            if (linesTaken < header.line()) {
                take(1);
                continue;
            }
            try {
                List<String> cells = nextRow(text);
                // Files that were joined with cat repeat their header.
                if (cells.stream().anyMatch(header::namesTheId)) {
                    if (!cells.equals(header.names())) {
                        throw new IOException(
                                where + " is another header, with other columns; send the files one by one");
                    }
                } else if (!cells.stream().allMatch(String::isEmpty)) {
                    out.accept(Entry.ofText(where, json(cells), true));
                }
            } catch (Rejection e) {
                out.accept(Entry.refused(where, e.reason(), e.detail()));
            }
        }
    }

    private List<String> nextRow(BufferedReader text) throws IOException {
        if (ahead.get(0).length() > Limit.MESSAGE_BYTES.max()) {
            take(1);
            throw new Rejection(RejectReason.TOO_LARGE, Limit.MESSAGE_BYTES.exceededBy("the line"));
        }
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
            Slot slot = header.slots().get(column);
            String cell = cells.get(column);
            String key = header.keys().get(column);
            if (key == null || cell.isEmpty() || cell.equals("NULL") || cell.equals("\\N")) {
                continue;
            }
            if (slot == null) {
                event.put(key, declaredNumbers.contains(key) ? declaredNumber(key, cell) : cell);
            } else {
                if (slot.index() == 0 && TOTAL.matcher(cell).matches()) {
                    throw new Rejection(RejectReason.INVALID_VALUE, "the line is a total, not an event");
                }
                if (ROUNDED_BY_A_SHEET.matcher(cell).matches()) {
                    throw new Rejection(
                            RejectReason.INVALID_VALUE,
                            slot.path() + " is " + cell
                                    + ": a spreadsheet has dropped its last digits; format the column as text");
                }
                Optional<String> zoned =
                        zone != null && slot.reading() == Reading.TIME ? Times.inZone(cell, zone) : Optional.empty();
                event.put(key, zoned.isPresent() ? zoned.get() : isNumeric(column) ? number(slot, cell) : cell);
            }
        }
        return PlainJson.write(event);
    }

    /** One that has two readings costs only its column. */
    private Object declaredNumber(String path, String cell) {
        try {
            return requireNonNullElse(numbers.read(path, cell), cell);
        } catch (IllegalArgumentException e) {
            return cell + "?";
        }
    }

    private Object number(Slot slot, String cell) {
        try {
            return requireNonNullElse(numbers.read(slot.path(), cell), cell);
        } catch (IllegalArgumentException e) {
            throw new Rejection(RejectReason.INVALID_VALUE, e.getMessage() + "; say which with --decimal-mark");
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
        ahead.subList(0, lines).clear();
        linesTaken += lines;
    }
}
