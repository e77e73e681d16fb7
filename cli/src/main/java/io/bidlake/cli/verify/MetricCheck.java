package io.bidlake.cli.verify;

import io.bidlake.cli.services.Sql;
import io.bidlake.schemas.MetricColumns;
import java.math.BigDecimal;
import java.time.Instant;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.iceberg.catalog.Catalog;
import org.jspecify.annotations.Nullable;

/** Recomputes the metrics from the facts, and finds where the stored ones differ. */
public final class MetricCheck {
    public static final int MOST_AT_ONCE = 20_000;
    private static final String COLUMNS = String.join(", ", MetricColumns.DIMENSIONS);

    /**
     * A period and set of dimensions whose metrics are off.
     *
     * @param missing what must be added to each measure
     * @param stored the measures as they are, which shows whether events are still arriving there
     */
    public record Difference(
            Instant start,
            List<@Nullable Object> dimensions,
            List<@Nullable Object> missing,
            List<@Nullable Object> stored) {
        @Override
        public String toString() {
            return start + " " + dimensions + ": "
                    + IntStream.range(0, missing.size())
                            .filter(index -> new BigDecimal(String.valueOf(missing.get(index))).signum() != 0)
                            .mapToObj(index -> MetricColumns.MEASURES.get(index) + " off by "
                                    + new BigDecimal(String.valueOf(missing.get(index)))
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
    public static List<Difference> lasting(Sql sql, Catalog catalog, Runnable awaitLanding) {
        String query = query(AuditTrail.completeSince(catalog));
        List<Difference> first = differences(sql, query);
        if (first.isEmpty()) {
            return first;
        }
        awaitLanding.run();
        Set<Difference> second = new HashSet<>(differences(sql, query));
        return first.stream().filter(second::contains).toList();
    }

    private static List<Difference> differences(Sql sql, String query) {
        int firstMeasure = 1 + MetricColumns.DIMENSIONS.size();
        int firstStored = firstMeasure + MetricColumns.MEASURES.size();
        return sql.query(query).stream()
                .map(row -> new Difference(
                        Instant.parse(String.valueOf(row.get(0))),
                        row.subList(1, firstMeasure),
                        row.subList(firstMeasure, firstStored),
                        row.subList(firstStored, row.size())))
                .toList();
    }

    /** Each day is compared at the coarsest resolution that it has been rolled up to. */
    private static String query(Instant since) {
        String facts = "SELECT 1, event_timestamp, "
                + MetricColumns.DIMENSIONS.stream().map(MetricColumns::inFacts).collect(Collectors.joining(", "));
        return """
                WITH sides (is_fact, happened, %1$s, impressions, clicks, conversions, unpriced, spend_usd, revenue_usd) AS (
                  %2$s, 1, 0, 0, if(spend_usd IS NULL, 1, 0), coalesce(spend_usd, 0), 0 FROM db.impressions WHERE NOT is_test
                  UNION ALL %2$s, 0, 1, 0, if(spend_usd IS NULL AND cost IS NOT NULL, 1, 0), coalesce(spend_usd, 0), 0 FROM db.clicks WHERE NOT is_test
                  UNION ALL %2$s, 0, 0, 1, if(revenue_usd IS NULL AND amount IS NOT NULL, 1, 0), coalesce(spend_usd, 0), coalesce(revenue_usd, 0) FROM db.conversions WHERE NOT is_test
                  UNION ALL SELECT 0, window_start, %1$s, impressions, clicks, conversions, unpriced, spend_usd, revenue_usd FROM db.metric_deltas),
                coarse AS (
                  SELECT date_trunc('day', window_start) AS day, lower(min(resolution)) AS unit FROM db.metric_deltas WHERE resolution IN ('DAY', 'HOUR') GROUP BY 1)
                SELECT to_iso8601(date_trunc(coalesce(unit, 'minute'), happened)), %1$s, %3$s, %4$s
                FROM sides LEFT JOIN coarse ON date_trunc('day', happened) = day
                WHERE happened >= %5$s
                GROUP BY 1, %1$s HAVING %6$s ORDER BY 1, %1$s LIMIT %7$d""".formatted(
                        COLUMNS,
                        facts,
                        each("sum(if(is_fact = 1, #, -#))", ", "),
                        each("sum(if(is_fact = 0, #))", ", "),
                        Sql.timestamp(since),
                        each("sum(if(is_fact = 1, #, -#)) <> 0", " OR "),
                        MOST_AT_ONCE);
    }

    /** The expression for every measure, with its name in place of #. */
    public static String each(String expression, String separator) {
        return MetricColumns.MEASURES.stream()
                .map(measure -> expression.replace("#", measure))
                .collect(Collectors.joining(separator));
    }
}
