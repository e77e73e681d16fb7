package io.bidlake.intake.send;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.bidlake.openrtb.reading.Shape;
import io.bidlake.openrtb.reading.Slot;
import io.bidlake.schemas.RawTopic;
import io.bidlake.settings.csv.CsvCells;
import java.io.IOException;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The header of a CSV file: the first line that, under some delimiter, names the event's id.
 *
 * @param line its number, from 1
 * @param slots the field of each column, null where there is none
 */
record CsvHeader(int line, char delimiter, List<String> names, List<@Nullable Slot> slots) {
    private static final int LINES_SEARCHED = 50;

    static Optional<CsvHeader> find(String sample, RawTopic topic) throws IOException {
        Shape shape = Shape.of(topic.schema());
        List<String> lines =
                topic.isFlat() ? sample.lines().limit(LINES_SEARCHED).toList() : List.of();
        for (int index = 0; index < lines.size(); index++) {
            for (char delimiter : CsvCells.DELIMITERS) {
                List<String> names = requireNonNullElse(CsvCells.of(lines.get(index), delimiter), List.of());
                List<@Nullable Slot> slots =
                        shape.slotsOf(names.stream().map(CsvCells::fieldName).toList());
                if (slots.stream().anyMatch(slot -> slot != null && slot.index() == 0)) {
                    checkDistinct(names, shape);
                    return Optional.of(new CsvHeader(index + 1, delimiter, names, slots));
                }
            }
        }
        return Optional.empty();
    }

    private static void checkDistinct(List<String> names, Shape shape) throws IOException {
        Set<String> seen = new HashSet<>();
        for (String name : names) {
            if (!seen.add(CsvCells.fieldName(name))
                    && shape.slotsOf(List.of(CsvCells.fieldName(name))).get(0) != null) {
                throw new IOException("its header has the column " + name + " twice");
            }
        }
    }

    List<String> unknownNames() {
        return IntStream.range(0, names.size())
                .filter(index -> slots.get(index) == null && !names.get(index).isEmpty())
                .mapToObj(names::get)
                .toList();
    }

    boolean namesTheId(String cell) {
        return IntStream.range(0, names.size())
                .anyMatch(index -> slots.get(index) != null
                        && requireNonNull(slots.get(index)).index() == 0
                        && names.get(index).equalsIgnoreCase(cell));
    }
}
