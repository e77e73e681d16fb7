package io.bidlake.api.reports;

import io.bidlake.api.Instants;
import io.bidlake.api.metrics.Counts;
import io.bidlake.api.metrics.Dimension;
import io.bidlake.api.metrics.Metric;
import io.bidlake.api.query.Answers;
import io.bidlake.api.query.Granularity;
import io.bidlake.api.query.Lake;
import io.bidlake.api.query.Measured;
import io.bidlake.api.query.Range;
import io.bidlake.api.query.Select;
import io.bidlake.api.query.Sheet;
import io.bidlake.api.query.Trino;
import io.bidlake.services.sql.Query;
import io.bidlake.services.sums.Summed;
import java.math.BigDecimal;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The supply side, from its hourly sums. */
public record Supply(Trino trino, Lake lake, Answers answers) {
    /** What it can be grouped and filtered by. Only these names reach SQL. */
    public enum Facet {
        PUBLISHER_ID,
        SITE_DOMAIN,
        APP_BUNDLE,
        MEDIA_TYPE,
        BIDDER_ID,
        DEAL_ID,
        COUNTRY;

        /** As the facts have it. */
        public String stored(String value) {
            return switch (this) {
                case COUNTRY -> Dimension.COUNTRY.stored(value);
                case MEDIA_TYPE, SITE_DOMAIN -> value.toLowerCase(Locale.ROOT);
                default -> value;
            };
        }

        @Override
        public String toString() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    /** The figures of a row, each with what sorts by it. */
    public enum Figure {
        OFFERED_IMPS("sum(offered_imps)"),
        BIDS("sum(bids)"),
        IMPRESSIONS("sum(impressions)"),
        UNPRICED("sum(unpriced)"),
        FILL_RATE("1e0 * sum(impressions) / nullif(sum(offered_imps), 0)"),
        WIN_RATE("1e0 * sum(impressions) / nullif(sum(bids), 0)"),
        SPEND("sum(spend_usd)"),
        BILLABLE_SPEND("sum(billable_spend_usd)"),
        ECPM("1e0 * sum(spend_usd) / nullif(sum(impressions), 0)");

        private final String order;

        Figure(String order) {
            this.order = order;
        }

        @Override
        public String toString() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    /** Its range is of whole hours. Where a zone's midnight is within an hour, its day starts with the next. */
    public record Question(
            Range range,
            Granularity granularity,
            ZoneId zone,
            List<Facet> groups,
            Map<Facet, String> filters,
            Counts counts,
            Figure sort,
            int limit) {
        public Question {
            Range periods = granularity == Granularity.DAY ? range.widenedTo(granularity, zone) : range;
            Instant from = periods.from();
            range = new Range(
                    from.equals(Granularity.DAY.floor(from, zone))
                            ? Granularity.HOUR.ceiling(from)
                            : Granularity.HOUR.floor(from),
                    Granularity.HOUR.ceiling(periods.to()));
        }

        boolean uses(Facet facet) {
            return groups.contains(facet) || filters.containsKey(facet);
        }
    }

    /** The rows, and how many there are without the limit. */
    public record Page(Sheet sheet, long total) {}

    /** It is as fresh as the sums, and not as the metrics. */
    public Measured<Page> answer(Question question) {
        return answers.get(
                        question,
                        () -> {
                            Instant until = lake.read(Summed::read)
                                    .flatMap(Function.identity())
                                    .map(Summed::until)
                                    .map(Instant::parse)
                                    .orElse(null);
                            return new Measured<>(read(question), until);
                        },
                        page -> page.value().sheet().rows().size())
                .value();
    }

    private Page read(Question question) {
        AtomicLong total = new AtomicLong();
        List<List<@Nullable Object>> rows = trino.queryIfPresent(select(question), row -> {
            total.set(row.getLong("total"));
            return cells(question, row);
        });
        List<String> columns = Stream.of(List.of("window_start"), question.groups(), List.of(Figure.values()))
                .flatMap(List::stream)
                .map(Object::toString)
                .toList();
        return new Page(new Sheet(columns, rows), total.get());
    }

    private static Select select(Question question) {
        Select select = new Select().add("SELECT CAST(to_unixtime(");
        switch (question.granularity()) {
            case DAY -> select.add("date_trunc('DAY', at_timezone(hour, ?))", question.zone());
            case HOUR -> select.add("hour");
            default -> select.add("CAST(NULL AS timestamp with time zone)");
        }
        boolean isGross = question.counts() == Counts.GROSS;
        String groups = question.groups().stream().map(facet -> ", " + facet).collect(Collectors.joining());
        select.add(") AS bigint) AS period" + groups + ", count(*) OVER () AS total,")
                .add(
                        "sum(offered_imps) AS offered_imps, sum(bids) AS bids, sum(impressions) AS impressions, sum(unpriced) AS unpriced,")
                .add("sum(spend_usd) AS spend, sum(billable_spend_usd) AS billable_spend, " + question.sort().order
                        + " AS rank FROM (")
                .add(Query.file("reports/supply")
                        // Hours whose facts an earlier release has deleted have only the gross count.
                        .with(
                                "impressions",
                                Query.of(isGross ? "impressions" : "coalesce(billable_impressions, impressions)"))
                        .with("spend", Query.name(isGross ? "spend_usd" : "billable_spend_usd"))
                        .with("by_media_type", question.uses(Facet.MEDIA_TYPE))
                        .with("by_deal", question.uses(Facet.DEAL_ID))
                        .with("by_bidder", question.uses(Facet.BIDDER_ID)))
                .add(") WHERE")
                .within("hour", question.range());
        question.filters().forEach((facet, value) -> select.add("AND " + facet + " = ?", value));
        return select.add(
                "GROUP BY 1" + groups + " ORDER BY period, rank DESC" + groups + " LIMIT " + question.limit());
    }

    private static List<@Nullable Object> cells(Question question, ResultSet row) throws SQLException {
        List<@Nullable Object> cells = new ArrayList<>();
        cells.add(
                row.getObject("period") instanceof Long second
                        ? Instants.text(Granularity.HOUR.ceiling(Instant.ofEpochSecond(second)), question.zone())
                        : null);
        for (Facet facet : question.groups()) {
            cells.add(row.getString(facet.toString()));
        }
        BigDecimal offered = BigDecimal.valueOf(row.getLong("offered_imps"));
        BigDecimal bids = BigDecimal.valueOf(row.getLong("bids"));
        BigDecimal impressions = BigDecimal.valueOf(row.getLong("impressions"));
        BigDecimal spend = row.getBigDecimal("spend");
        Collections.<@Nullable Object>addAll(
                cells,
                question.uses(Facet.BIDDER_ID) ? null : offered,
                bids,
                impressions,
                row.getLong("unpriced"),
                Metric.ratio(impressions, offered),
                Metric.ratio(impressions, bids),
                spend.stripTrailingZeros(),
                row.getBigDecimal("billable_spend").stripTrailingZeros(),
                Metric.ratio(spend.movePointRight(3), impressions));
        return cells;
    }
}
