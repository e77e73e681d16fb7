package io.bidlake.lake.verify;

import static java.util.Objects.requireNonNull;

import io.bidlake.lake.AuditTrail;
import io.bidlake.lake.TimeRange;
import io.bidlake.schemas.MetricColumns;
import io.bidlake.services.sql.Query;
import io.bidlake.services.sql.Sql;
import java.math.BigDecimal;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.iceberg.catalog.Catalog;
import org.jspecify.annotations.Nullable;

/** Recomputes the metrics from the facts, and finds where the stored ones differ. */
public final class MetricCheck {
    public static final int MOST_AT_ONCE = 20_000;

    /**
     * A period and set of dimensions whose metrics are off.
     *
     * @param missing what must be added to each measure
     * @param stored the measures as they are, which shows whether events are still arriving there
     */
    public record Difference(
            Instant start,
            List<?> dimensions,
            List<BigDecimal> missing,
            @Nullable Object stored) {
        public BigDecimal missing(String measure) {
            return missing.get(MetricColumns.MEASURES.indexOf(measure));
        }

        /** The columns of the row that makes up for it, as text. */
        public Map<String, @Nullable String> asDelta() {
            Map<String, @Nullable String> delta = new LinkedHashMap<>();
            MetricColumns.DIMENSIONS.forEach(
                    name -> delta.put(name, (String) dimensions.get(MetricColumns.DIMENSIONS.indexOf(name))));
            MetricColumns.MEASURES.forEach(name -> delta.put(name, missing(name).toPlainString()));
            return delta;
        }

        @Override
        public String toString() {
            return start + " " + dimensions + ": "
                    + IntStream.range(0, missing.size())
                            .filter(index -> missing.get(index).signum() != 0)
                            .mapToObj(index -> MetricColumns.MEASURES.get(index) + " off by "
                                    + missing.get(index)
                                            .negate()
                                            .stripTrailingZeros()
                                            .toPlainString())
                            .collect(Collectors.joining(", "));
        }
    }

    private MetricCheck() {}

    /**
     * The differences that are not just rows on their way. Facts and metrics commit apart, so a difference counts only
     * if neither side has moved after all that was under way has landed.
     */
    public static List<Difference> lasting(Sql sql, Catalog catalog, TimeRange times, Runnable awaitLanding) {
        // In whole UTC days, as old metrics are kept.
        Query query = Query.file("verify/metric-differences")
                .with(
                        "since",
                        Collections.max(List.of(
                                AuditTrail.completeSince(catalog), times.start().truncatedTo(ChronoUnit.DAYS))))
                .with(
                        "until",
                        times.end().minusMillis(1).truncatedTo(ChronoUnit.DAYS).plus(Duration.ofDays(1)))
                .with("most", MOST_AT_ONCE);
        List<Difference> first = differences(sql, query);
        if (first.isEmpty()) {
            return first;
        }
        awaitLanding.run();
        Set<Difference> second = new HashSet<>(differences(sql, query));
        return first.stream().filter(second::contains).toList();
    }

    private static List<Difference> differences(Sql sql, Query query) {
        return sql.query(query).stream()
                .map(row -> new Difference(
                        Sql.time(row.get(0)),
                        (List<?>) requireNonNull(row.get(1)),
                        ((List<?>) requireNonNull(row.get(2)))
                                .stream()
                                        .map(measure -> new BigDecimal(measure.toString()))
                                        .toList(),
                        row.get(3)))
                .toList();
    }
}
