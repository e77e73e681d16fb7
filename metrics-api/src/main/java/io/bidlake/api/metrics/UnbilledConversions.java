package io.bidlake.api.metrics;

import io.bidlake.api.query.Answers;
import io.bidlake.api.query.Range;
import io.bidlake.api.query.Select;
import io.bidlake.api.query.Trino;
import io.bidlake.schemas.Measures;
import io.bidlake.schemas.MetricColumns;
import io.bidlake.services.sql.Query;
import java.math.BigDecimal;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** The conversions that are not billed, or whose click is not. Only the facts tell them. */
public record UnbilledConversions(Trino trino, Answers answers) {
    private record Question(Range range, Dimension by, Map<Dimension, String> filters) {}

    /** Those sums by one dimension, with only what is billable. */
    public List<Slice> takeFrom(List<Slice> slices, Range range, Dimension by, Map<Dimension, String> filters) {
        Select select = new Select()
                .add("SELECT " + by + ", count(*) FROM (")
                .add(Query.file("metrics/unbilled-conversions")
                        .with("start", range.from())
                        .with("end", range.to()))
                .add(") WHERE " + by + " IS NOT NULL");
        filters.forEach(
                (dimension, value) -> select.add("AND " + MetricColumns.inFacts(dimension.column()) + " = ?", value));
        select.add("GROUP BY 1");
        Map<String, Long> unbilled = answers.get(
                        new Question(range, by, filters),
                        () -> trino.query(select, row -> Map.entry(row.getString(1), row.getLong(2))).stream()
                                .collect(Collectors.toMap(Map.Entry::getKey, Map.Entry::getValue)),
                        Map::size)
                .value();
        return slices.stream()
                .map(slice -> slice.with(slice.sums()
                        .billable()
                        .plus(new Measures(
                                0,
                                0,
                                -unbilled.getOrDefault(slice.group().get(0), 0L),
                                0,
                                BigDecimal.ZERO,
                                BigDecimal.ZERO))))
                .toList();
    }
}
