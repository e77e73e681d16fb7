package io.bidlake.lake;

import static java.util.Objects.requireNonNull;

import io.bidlake.schemas.Dataset;
import io.bidlake.services.changes.CutOffs;
import io.bidlake.services.changes.Spans;
import io.bidlake.services.landing.Landings;
import java.time.Instant;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import java.util.stream.Stream;

/** The days whose notices retention has deleted. Each table notes them in the commit that does. */
public final class DeletedDays {
    /** First and last instants, as ISO 8601 intervals between commas. */
    public static final String PROPERTY = "bidlake.deleted-days";

    private final Map<Dataset, Spans> byDataset = new EnumMap<>(Dataset.class);

    public DeletedDays(Landings landings) {
        CutOffs cutOffs = new CutOffs(landings.catalog());
        for (FactTable fact : FactTable.NOTICES) {
            Instant cutOff = cutOffs.of(fact.dataset());
            Spans days = new Spans();
            List<String> noted = cutOff.equals(Instant.EPOCH)
                    ? List.of("")
                    : landings.loadAll(fact.dataset()).stream()
                            .flatMap(table ->
                                    Stream.ofNullable(table.properties().get(PROPERTY)))
                            .toList();
            if (noted.isEmpty()) {
                // An earlier release has logged only where it cut.
                days.add(Instant.EPOCH, cutOff.minusMillis(1));
            }
            noted.stream()
                    .flatMap(text -> Stream.of(text.split(",", -1)))
                    .map(interval -> interval.split("/", -1))
                    .filter(ends -> ends.length == 2)
                    .forEach(ends -> days.add(Instant.parse(ends[0]), Instant.parse(ends[1])));
            byDataset.put(fact.dataset(), days);
        }
    }

    public Spans of(Dataset dataset) {
        return requireNonNull(byDataset.get(dataset));
    }

    /** The last instant of any of them. */
    public Instant end() {
        return byDataset.values().stream()
                .filter(days -> !days.isEmpty())
                .map(Spans::end)
                .max(Comparator.naturalOrder())
                .orElse(Instant.EPOCH);
    }

    public boolean isEmpty() {
        return byDataset.values().stream().allMatch(Spans::isEmpty);
    }

    public static String asProperty(Spans days) {
        StringJoiner text = new StringJoiner(",");
        days.forEach((start, end) -> text.add(start + "/" + end));
        return text.toString();
    }
}
