package io.bidlake.api.reports;

import io.bidlake.api.metrics.MetricQuery;
import io.bidlake.api.query.Answers;
import io.bidlake.api.query.Select;
import io.bidlake.api.query.Sheet;
import io.bidlake.api.query.Trino;
import java.math.BigDecimal;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What each month brings in and what it costs, newest first. */
public record Margins(Trino trino, Answers answers) {
    private static final List<String> SUMS = List.of("charges", "spend", "payouts", "margin");

    /** What it can be grouped and filtered by. Only these names reach SQL. */
    public enum Facet {
        PERIOD,
        ADVERTISER_ID,
        CAMPAIGN_ID,
        PUBLISHER_ID;

        @Override
        public String toString() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    public record Question(List<Facet> groups, Map<Facet, String> filters) {}

    public Sheet answer(Question question) {
        List<String> keys = Stream.concat(
                        Stream.of("period"), question.groups().stream().map(Facet::toString))
                .distinct()
                .toList();
        String groups = String.join(", ", keys);
        Select select = new Select().add("SELECT " + groups);
        SUMS.forEach(sum -> select.add(", sum(" + sum + "_usd) AS " + sum));
        select.add(", to_unixtime(min(as_of)) FROM db.margins WHERE true");
        question.filters().forEach((facet, value) -> select.add("AND " + facet + " = ?", value));
        select.add("GROUP BY " + groups + " ORDER BY period DESC, charges DESC, " + groups + " LIMIT "
                + (MetricQuery.MAX_ROWS + 1));
        Sheet sheet = answers.sheet(
                        question,
                        Stream.of(keys, SUMS, List.of("as_of"))
                                .flatMap(List::stream)
                                .toList(),
                        () -> trino.queryIfPresent(select, row -> {
                            List<@Nullable Object> cells = Sheet.cells(row);
                            cells.replaceAll(cell -> cell instanceof BigDecimal dollars
                                    ? dollars.stripTrailingZeros()
                                    : cell instanceof Double second
                                            ? Instant.ofEpochSecond(second.longValue())
                                                    .toString()
                                            : cell);
                            return cells;
                        }))
                .value();
        if (sheet.rows().size() > MetricQuery.MAX_ROWS) {
            throw MetricQuery.tooManyRows();
        }
        return sheet;
    }
}
