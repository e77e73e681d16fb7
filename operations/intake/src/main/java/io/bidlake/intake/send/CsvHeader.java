package io.bidlake.intake.send;

import static java.util.Objects.requireNonNullElse;

import io.bidlake.openrtb.reading.Shape;
import io.bidlake.openrtb.reading.Slot;
import io.bidlake.settings.csv.CsvCells;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The header of a CSV file: the first line that, under some delimiter, names the event's id.
 *
 * @param line its number, from 1
 * @param slots the field of each column, null where there is none
 * @param keys the key of each column in a message, null if it is skipped
 */
record CsvHeader(
        int line, char delimiter, List<String> names, List<@Nullable Slot> slots, List<@Nullable String> keys) {
    private static final int LINES_SEARCHED = 50;

    static Optional<CsvHeader> find(String sample, Feed feed) throws IOException {
        Shape shape = Shape.of(feed.topic().schema());
        List<String> lines =
                feed.topic().isFlat() ? sample.lines().limit(LINES_SEARCHED).toList() : List.of();
        for (int index = 0; index < lines.size(); index++) {
            for (char delimiter : CsvCells.DELIMITERS) {
                List<String> names = requireNonNullElse(CsvCells.of(lines.get(index), delimiter), List.of());
                CsvHeader header = of(index + 1, delimiter, names, shape, feed);
                if (header.slots.stream().anyMatch(CsvHeader::isId)) {
                    header.checkDistinct();
                    return Optional.of(header);
                }
            }
        }
        return Optional.empty();
    }

    /** A column keeps the name by which a mapping or a declared column asks for it, and otherwise takes ours. */
    private static CsvHeader of(int line, char delimiter, List<String> names, Shape shape, Feed feed) {
        List<String> plain = names.stream().map(CsvCells::fieldName).toList();
        Map<Slot, List<String>> mapped =
                feed.mapping() == null ? Map.of() : feed.mapping().fields();
        List<@Nullable Slot> slots = new ArrayList<>(shape.slotsOf(plain));
        List<@Nullable String> keys = new ArrayList<>();
        for (int column = 0; column < names.size(); column++) {
            // A second name of a field counts in the rows that leave the first empty.
            boolean isBest = slots.get(column) != null;
            Slot named = shape.slotOf(plain.get(column));
            Slot slot = named == null || mapped.containsKey(named) ? null : named;
            slots.set(column, slot);
            keys.add(
                    slot != null
                            ? isBest ? slot.path() : plain.get(column)
                            : feed.keepsAllColumns() ? names.get(column) : null);
        }
        feed.otherPaths().forEach(path -> {
            int column = plain.indexOf(CsvCells.fieldName(path));
            if (column >= 0) {
                keys.set(column, path);
            }
        });
        mapped.forEach((slot, paths) -> paths.forEach(path -> {
            int column = plain.indexOf(CsvCells.fieldName(path));
            if (column >= 0) {
                keys.set(column, path);
                slots.set(column, isId(slots.get(column)) ? slots.get(column) : slot);
            }
        }));
        return new CsvHeader(line, delimiter, names, slots, keys);
    }

    private static boolean isId(@Nullable Slot slot) {
        return slot != null && slot.index() == 0;
    }

    private void checkDistinct() throws IOException {
        Set<String> read = IntStream.range(0, names.size())
                .filter(index -> slots.get(index) != null)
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

    boolean namesTheId(String cell) {
        return IntStream.range(0, names.size())
                .anyMatch(index -> isId(slots.get(index)) && names.get(index).equalsIgnoreCase(cell));
    }
}
