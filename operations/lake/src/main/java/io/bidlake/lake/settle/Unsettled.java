package io.bidlake.lake.settle;

import io.bidlake.lake.FactTable;
import io.bidlake.lake.Slices;
import io.bidlake.lake.TimeRange;
import io.bidlake.schemas.Dataset;
import io.bidlake.services.changes.Changes;
import io.bidlake.services.landing.Landings;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.apache.iceberg.Table;
import org.jspecify.annotations.Nullable;

/** Finds the event times that need settling from the tables' metadata, and reads no row. */
final class Unsettled {
    private final Slices slices = new Slices();
    private final Map<String, Long> sequenceNumbers = new TreeMap<>();

    /** Takes the files after those sequence numbers, if there are any, and whatever is in the range, if there is one. */
    Unsettled(Landings landings, @Nullable Map<String, Long> settled, @Nullable TimeRange range) {
        Stream<String> facts = FactTable.ALL.stream()
                .map(FactTable::dataset)
                .filter(dataset -> dataset != Dataset.NO_BIDS)
                .flatMap(dataset -> landings.tables(dataset).stream());
        for (String name : Stream.concat(facts, Stream.of(Voids.TABLE)).toList()) {
            List<Table> table = List.of(landings.load(name));
            if (settled != null) {
                Changes changes = new Changes(table, "event_timestamp", settled);
                sequenceNumbers.putAll(changes.cursor());
                changes.all().stream()
                        .filter(change -> !change.isRemoval())
                        .forEach(file -> slices.add(file.first(), file.last(), file.rows()));
            }
            if (range != null) {
                new Changes(table, "event_timestamp", Map.of()).all().forEach(file -> add(file, range));
            }
        }
    }

    private void add(Changes.Change file, TimeRange range) {
        if (!file.last().isBefore(range.start()) && file.first().isBefore(range.end())) {
            slices.add(
                    Collections.max(List.of(file.first(), range.start())),
                    Collections.min(List.of(file.last(), range.end().minusMillis(1))),
                    file.rows());
        }
    }

    /** Where the tables stood, by their uuids. */
    Map<String, Long> sequenceNumbers() {
        return sequenceNumbers;
    }

    Slices slices() {
        return slices;
    }
}
