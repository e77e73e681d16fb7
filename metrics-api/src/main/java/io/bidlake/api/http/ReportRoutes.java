package io.bidlake.api.http;

import io.bidlake.api.metrics.MetricQuery;
import io.bidlake.api.query.Answers;
import io.bidlake.api.query.Granularity;
import io.bidlake.api.query.Lake;
import io.bidlake.api.query.Measured;
import io.bidlake.api.query.Range;
import io.bidlake.api.query.Sheet;
import io.bidlake.api.query.Trino;
import io.bidlake.api.reports.Alerts;
import io.bidlake.api.reports.Supply;
import io.bidlake.api.reports.TrafficReports;
import io.bidlake.settings.Party;
import java.time.Duration;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The operations of {@code openapi.json} that other tables than the metrics answer. */
public record ReportRoutes(Trino trino, Lake lake, Answers answers) {
    private static final Duration DAY = Duration.ofDays(1);
    private static final Duration LONGEST_REPORT = Duration.ofDays(93);

    public void funnel(Call call) {
        report(call, new TrafficReports(trino, lake, answers)::funnel);
    }

    public void dataQuality(Call call) {
        report(call, new TrafficReports(trino, lake, answers)::dataQuality);
    }

    public void alerts(Call call) {
        int limit = call.limit(100, 1_000);
        report(
                call,
                range -> new Alerts(trino, answers)
                        .answer(new Alerts.Question(
                                range,
                                call.zone(),
                                call.text("campaign_id"),
                                call.party().map(Party::id),
                                call.hidesCost(),
                                limit)));
    }

    private static void report(Call call, Function<Range, Measured<Sheet>> report) {
        Range range =
                call.range(DAY).atMost(LONGEST_REPORT, "this route").widenedTo(Granularity.MINUTE, Granularity.MINUTE);
        Measured<Sheet> sheet = report.apply(range);
        call.reply(call.head(range, sheet), sheet.value());
    }

    public void supply(Call call) {
        Granularity granularity = call.choice("granularity", EnumSet.range(Granularity.HOUR, Granularity.TOTAL))
                .orElse(Granularity.TOTAL);
        Range range = call.range(granularity.usualLength());
        granularity.checkLength(range);
        Map<Supply.Facet, String> filters = new EnumMap<>(Supply.Facet.class);
        for (Supply.Facet facet : Supply.Facet.values()) {
            (facet == Supply.Facet.PUBLISHER_ID ? call.partyId(facet.toString()) : call.text(facet.toString()))
                    .ifPresent(value -> filters.put(facet, facet.stored(value)));
        }
        Supply.Question question = new Supply.Question(
                range,
                granularity,
                call.zone(),
                call.choices("group_by", Supply.Facet.class).orElse(List.of()),
                filters,
                call.counts(),
                call.sort(Supply.Figure.SPEND, Supply.Figure.IMPRESSIONS),
                call.limit(MetricQuery.MAX_ROWS, MetricQuery.MAX_ROWS));

        Measured<Supply.Page> page = new Supply(trino, lake, answers).answer(question);

        if (page.value().total() > MetricQuery.MAX_ROWS && call.text("limit").isEmpty()) {
            throw MetricQuery.tooManyRows();
        }
        Map<String, @Nullable Object> head = new LinkedHashMap<>();
        head.put("granularity", granularity);
        head.putAll(call.head(question.range(), page));
        head.put("total", page.value().total());
        call.reply(head, page.value().sheet());
    }
}
