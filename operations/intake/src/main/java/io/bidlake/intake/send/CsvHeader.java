package io.bidlake.intake.send;

import static java.util.Objects.requireNonNullElse;

import io.bidlake.openrtb.mapping.Mapping;
import io.bidlake.openrtb.mapping.Source;
import io.bidlake.openrtb.reading.Slot;
import io.bidlake.schemas.RawTopic;
import io.bidlake.settings.csv.CsvCells;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.ToLongFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The columns of a CSV file: those of the first line that, under some delimiter, names the event's id, or else those
 * that a mapping lists.
 *
 * @param line its number, from 1, or 0 if the file has none
 * @param isW3c whether it is the #Fields: line of a W3C extended log
 * @param slots the field of each column, null where there is none
 * @param keys the key of each column in a message, null if it is skipped
 * @param idNames the columns that hold the event's id, or a part of it
 */
record CsvHeader(
        int line,
        char delimiter,
        boolean isW3c,
        List<String> names,
        List<@Nullable Slot> slots,
        List<@Nullable String> keys,
        List<String> idNames) {
    private static final int LINES_SEARCHED = 50;
    private static final Pattern FIELDS = Pattern.compile("(?i)\uFEFF?#\\h*fields:\\s*(.*)");
    private static final Pattern NUMBER_OR_TIME = Pattern.compile("\\d++(?:[-/.,:]\\d.*+)?");

    static Optional<CsvHeader> find(String sample, Feed feed) throws IOException {
        Mapping mapping = feed.mappingOrPlain();
        List<String> lines =
                fitsInRows(feed) ? sample.lines().limit(LINES_SEARCHED).toList() : List.of();
        List<CsvHeader> candidates = new ArrayList<>();
        for (int index = 0; index < lines.size(); index++) {
            List<String> listed = listedFields(lines.get(index));
            if (!listed.isEmpty()) {
                char delimiter = delimiterFor(listed, lines.subList(index + 1, lines.size()), " ")
                        .orElse('\t');
                candidates.add(of(index + 1, delimiter, true, listed, feed));
                continue;
            }
            for (char delimiter : CsvCells.DELIMITERS) {
                List<String> names = requireNonNullElse(CsvCells.of(lines.get(index), delimiter), List.of());
                if (mapping.columns().isEmpty() || !hasValues(names)) {
                    candidates.add(of(index + 1, delimiter, false, names, feed));
                }
            }
        }
        delimiterFor(mapping.columns(), lines, "")
                .ifPresent(delimiter -> candidates.add(of(0, delimiter, false, mapping.columns(), feed)));
        for (CsvHeader header : candidates) {
            if (!header.idNames.isEmpty()) {
                header.checkDistinct();
                return Optional.of(header);
            }
        }
        return Optional.empty();
    }

    /** What the user can do about a file in which no header was found. */
    static String whyNone(String sample, Feed feed) {
        Mapping mapping = feed.mappingOrPlain();
        List<String> paths = idPaths(feed);
        String id = paths.isEmpty() ? feed.idField().path() : String.join(" or ", paths);
        if (!fitsInRows(feed)) {
            return "rows can be " + feed.topic().topic() + " only by a mapping with fields such as "
                    + (feed.topic() == RawTopic.BID_REQUESTS ? "imp.id" : "seatbid.bid.price");
        } else if (!mapping.columns().isEmpty()) {
            return "its lines do not have the mapping's " + mapping.columns().size() + " columns, with " + id
                    + " among them";
        } else if (sample.lines().anyMatch(line -> !listedFields(line).isEmpty())) {
            return "its #Fields: line lacks " + id + "; config/example-cloudfront.json maps such a log";
        }
        return "no line near its top is a CSV header with the column " + id
                + "; a mapping's \"fields\" can name another, and its \"columns\" those of a file without a header";
    }

    private static boolean fitsInRows(Feed feed) {
        Mapping mapping = feed.mappingOrPlain();
        return feed.topic().isFlat()
                || !mapping.message().isEmpty()
                || mapping.fields().keySet().stream()
                        .anyMatch(slot -> slot.path().matches("(?:imp|seatbid|nbr)\\b.*"));
    }

    /** The names on a #Fields: line, and none for any other. */
    static List<String> listedFields(String line) {
        Matcher fields = FIELDS.matcher(line.strip());
        return fields.matches() ? List.of(fields.group(1).split("[\\s,;|]+")) : List.of();
    }

    /** The one that gives the most lines a cell for each name. */
    private static Optional<Character> delimiterFor(List<String> names, List<String> lines, String others) {
        ToLongFunction<Character> fitting = delimiter -> lines.stream()
                .map(line -> CsvCells.of(line, delimiter))
                .filter(cells -> cells != null && cells.size() == names.size())
                .count();
        return Stream.concat(CsvCells.DELIMITERS.stream(), others.chars().mapToObj(other -> (char) other))
                .filter(delimiter -> fitting.applyAsLong(delimiter) > 0)
                .max(Comparator.comparingLong(fitting));
    }

    /** Where the mapping has the event's id, if not under our name. */
    private static List<String> idPaths(Feed feed) {
        List<Source> sources = feed.mappingOrPlain().fields().get(feed.idField());
        return sources == null
                ? feed.mappingOrPlain().message()
                : sources.stream().flatMap(source -> source.paths().stream()).toList();
    }

    /** A column keeps the name by which a mapping or a declared column asks for it, and otherwise takes ours. */
    private static CsvHeader of(int line, char delimiter, boolean isW3c, List<String> names, Feed feed) {
        List<String> plain = names.stream().map(CsvCells::fieldName).toList();
        Mapping mapping = feed.mappingOrPlain();
        List<@Nullable Slot> slots = new ArrayList<>(mapping.shape().slotsOf(plain));
        List<@Nullable String> keys = new ArrayList<>();
        for (int column = 0; column < names.size(); column++) {
            // A second name of a field counts in the rows that leave the first empty.
            boolean isBest = slots.get(column) != null;
            Slot named = mapping.shape().slotOf(plain.get(column));
            boolean isOurs =
                    named != null && named.shape() == null && mapping.message().isEmpty();
            Slot slot = isOurs && !mapping.fields().containsKey(named) ? named : null;
            slots.set(column, slot);
            keys.add(
                    slot != null
                            ? isBest ? slot.path() : plain.get(column)
                            : feed.keepsAllColumns() ? names.get(column) : null);
        }
        Stream.concat(feed.otherPaths(), mapping.message().stream()).forEach(path -> claim(path, plain, keys));
        mapping.fields()
                .forEach((slot, sources) ->
                        sources.forEach(source -> source.paths().forEach(path -> {
                            int column = claim(path, plain, keys);
                            if (column >= 0
                                    && source.text().equals(keys.get(column))
                                    && !feed.idField().equals(slots.get(column))) {
                                slots.set(column, slot);
                            }
                        })));
        List<String> idNames = IntStream.concat(
                        IntStream.of(slots.indexOf(feed.idField())),
                        idPaths(feed).stream().mapToInt(path -> claim(path, plain, keys)))
                .filter(column -> column >= 0)
                .mapToObj(names::get)
                .toList();
        return new CsvHeader(line, delimiter, isW3c, names, slots, keys, idNames);
    }

    /** Finds the column that a path names or leads into, and gives it the path's spelling. It is -1 if there is none. */
    private static int claim(String path, List<String> plain, List<@Nullable String> keys) {
        String key = plain.contains(CsvCells.fieldName(path)) ? path : path.split("\\.", 2)[0];
        int column = plain.indexOf(CsvCells.fieldName(key));
        if (column >= 0) {
            keys.set(column, key);
        }
        return column;
    }

    private void checkDistinct() throws IOException {
        Set<String> read = IntStream.range(0, names.size())
                .filter(index -> slots.get(index) != null || idNames.contains(names.get(index)))
                .mapToObj(index -> CsvCells.fieldName(names.get(index)))
                .collect(Collectors.toSet());
        Set<String> seen = new HashSet<>();
        for (String name : names) {
            if (!seen.add(CsvCells.fieldName(name)) && read.contains(CsvCells.fieldName(name))) {
                throw new IOException("its header has the column " + name + " twice");
            }
        }
    }

    List<String> unknownNames() {
        return IntStream.range(0, names.size())
                .filter(index -> keys.get(index) == null && !names.get(index).isEmpty())
                .mapToObj(names::get)
                .toList();
    }

    boolean has(Source source) {
        return source.paths().stream().allMatch(path -> keys.contains(path) || keys.contains(path.split("\\.", 2)[0]));
    }

    /** Whether a later line is a header too, this one or another. */
    boolean isHeader(List<String> cells) {
        return cells.stream().anyMatch(this::namesTheId) && (cells.equals(names) || !hasValues(cells));
    }

    /** A row may spell a column's name, as the country ID does, but a header has no numbers or times. */
    private static boolean hasValues(List<String> cells) {
        return cells.stream().anyMatch(cell -> NUMBER_OR_TIME.matcher(cell).matches());
    }

    boolean namesTheId(String cell) {
        return idNames.stream().anyMatch(cell::equalsIgnoreCase);
    }
}
