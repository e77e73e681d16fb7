package io.bidlake.api.reports;

import io.bidlake.api.query.Answers;
import io.bidlake.api.query.Granularity;
import io.bidlake.api.query.Lake;
import io.bidlake.api.query.Measured;
import io.bidlake.api.query.Range;
import io.bidlake.api.query.Select;
import io.bidlake.api.query.Sheet;
import io.bidlake.api.query.Trino;
import io.bidlake.schemas.Dataset;
import io.bidlake.services.changes.CutOffs;
import io.bidlake.services.changes.Spans;
import io.bidlake.services.landing.Landings;
import io.bidlake.services.sql.Query;
import io.bidlake.services.sums.Summed;
import io.bidlake.services.sums.TrafficCounts;
import java.time.Instant;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.apache.iceberg.catalog.Catalog;
import org.jspecify.annotations.Nullable;

/** The funnel and the data quality: from the stored counts, and from the facts only for hours that have changed since. */
public record TrafficReports(Trino trino, Lake lake, Answers answers) {
    private static final Instant END_OF_TIME = Instant.parse("9999-01-01T00:00:00Z");

    public Measured<Sheet> funnel(Range range) {
        return answers.sheet(
                List.of("funnel", range),
                List.of("stage", "events"),
                () -> ask(
                        "reports/funnel",
                        range,
                        range.widenedTo(Granularity.HOUR, Granularity.HOUR),
                        Query.of("true")));
    }

    /** It goes by arrival, and a message may tell of any time. */
    public Measured<Sheet> dataQuality(Range range) {
        Query arrived = Query.of("received_at >= :from AND received_at < :to")
                .with("from", range.from())
                .with("to", range.to());
        return answers.sheet(
                List.of("data quality", range),
                List.of("topic", "outcome", "messages", "late"),
                () -> ask("reports/data-quality", range, new Range(Instant.EPOCH, END_OF_TIME), arrived));
    }

    private List<List<@Nullable Object>> ask(String file, Range range, Range happened, Query condition) {
        Query counts = lake.read(
                        catalog -> Summed.read(catalog).map(summed -> unsummedHours(catalog, summed, happened)))
                .flatMap(Function.identity())
                .map(hours -> Query.of("SELECT * FROM :table stored WHERE NOT (:replaced) UNION ALL :fresh")
                        .with("table", Query.table(Summed.TRAFFIC_TABLE))
                        .with("replaced", TrafficCounts.replacedBy(hours))
                        .with("fresh", TrafficCounts.of(hours, condition)))
                .orElseGet(() -> TrafficCounts.of(
                        TrafficCounts.DATASETS.stream()
                                .collect(Collectors.toMap(
                                        Function.identity(),
                                        unused -> always().within(happened.from(), happened.to()))),
                        condition));
        return trino.query(
                new Select()
                        .add(Query.file(file)
                                .with("counts", counts)
                                .with("from", range.from())
                                .with("to", range.to())),
                Sheet::cells);
    }

    private static Map<Dataset, Spans> unsummedHours(Catalog catalog, Summed summed, Range happened) {
        Landings landings = Landings.stored(catalog);
        Map<Dataset, Spans> hours = new EnumMap<>(Dataset.class);
        for (Dataset dataset : TrafficCounts.DATASETS) {
            Spans changed = summed.putOff(dataset);
            summed.changes(landings, dataset)
                    .ifPresentOrElse(
                            changes -> changes.all().forEach(change -> changed.add(change.first(), change.last())),
                            () -> changed.addAll(always()));
            hours.put(dataset, changed.wholeHours().within(happened.from(), happened.to()));
        }
        // Read last, since retention logs a cut-off before it deletes.
        CutOffs cutOffs = new CutOffs(catalog);
        hours.replaceAll((dataset, changed) -> changed.within(cutOffs.of(dataset), END_OF_TIME));
        return hours;
    }

    private static Spans always() {
        return new Spans().add(Instant.EPOCH, END_OF_TIME);
    }
}
