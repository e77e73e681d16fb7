package io.bidlake.api.http;

import io.bidlake.api.ingest.AdEvent;
import io.bidlake.api.ingest.EventBatch;
import io.bidlake.api.ingest.Ingestion;
import io.bidlake.api.metrics.Dimension;
import io.bidlake.api.metrics.Metric;
import io.bidlake.api.metrics.MetricQuery;
import io.bidlake.api.metrics.MetricStore;
import io.bidlake.api.metrics.RecentMetrics;
import io.bidlake.api.metrics.Series;
import io.bidlake.api.metrics.Slice;
import io.bidlake.api.query.Freshness;
import io.bidlake.api.query.Granularity;
import io.bidlake.api.query.Measured;
import io.bidlake.api.query.Range;
import io.bidlake.api.query.Reports;
import io.bidlake.api.query.Sheet;
import io.bidlake.api.query.Trino;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** What each operation of {@code openapi.json} does. */
public record Routes(MetricStore store, Reports reports, Ingestion ingestion, Trino trino, Freshness freshness) {
    private static final List<Metric> USUAL_METRICS =
            List.of(Metric.IMPRESSIONS, Metric.CLICKS, Metric.CTR, Metric.SPEND);
    private static final List<Dimension> FILTERS = List.of(
            Dimension.CAMPAIGN_ID, Dimension.AD_GROUP_ID, Dimension.AD_ID, Dimension.DEVICE_TYPE, Dimension.COUNTRY);
    private static final Duration HOUR = Duration.ofHours(1);
    private static final Duration DAY = Duration.ofDays(1);
    private static final Duration LONGEST_REPORT = Duration.ofDays(93);

    public void metrics(Call call) {
        Optional<Granularity> chosen = call.choice("granularity", Granularity.class);
        Range range = call.range(chosen.map(Granularity::usualLength).orElse(HOUR));
        Granularity granularity = chosen.orElseGet(() -> Granularity.suiting(range));
        granularity.checkLength(range);
        List<Metric> metrics = call.choices("metrics", Metric.class).orElse(USUAL_METRICS);
        List<Dimension> groups = call.choices("group_by", Dimension.class).orElse(List.of());
        Map<Dimension, String> filters = scope(call);
        FILTERS.forEach(dimension ->
                call.text(dimension.column()).ifPresent(value -> filters.put(dimension, dimension.stored(value))));

        Measured<Series> series = store.series(new MetricQuery(range, granularity, groups, filters));

        Map<String, @Nullable Object> head = new LinkedHashMap<>();
        head.put("campaign_id", filters.get(Dimension.CAMPAIGN_ID));
        head.put("granularity", granularity);
        head.putAll(head(series.value().range(), series));
        call.reply(head, series.value().toSheet(true, groups, metrics));
    }

    public void campaigns(Call call) {
        Metric order = call.choice("sort", Metric.class).orElse(Metric.SPEND);
        int limit = call.limit(100, MetricQuery.MAX_ROWS);
        List<Dimension> groups = List.of(Dimension.CAMPAIGN_ID, Dimension.ADVERTISER_ID);
        Range range = call.range(DAY);
        Granularity.TOTAL.checkLength(range);
        Measured<Series> all = store.series(new MetricQuery(range, Granularity.TOTAL, groups, scope(call)));
        List<Slice> campaigns = all.value().slices().stream()
                .filter(slice -> slice.group().get(0) != null)
                .sorted(Comparator.comparing(
                        (Slice slice) -> order.of(slice.sums()), Comparator.nullsLast(Comparator.reverseOrder())))
                .toList();
        Map<String, @Nullable Object> head = head(all.value().range(), all);
        head.put("total", campaigns.size());
        call.reply(
                head,
                new Series(all.value().range(), campaigns.subList(0, Math.min(limit, campaigns.size())))
                        .toSheet(false, groups, List.of(Metric.values())));
    }

    public void live(Call call) {
        String campaign = call.pathParameter("id");
        Map<Dimension, String> filters = scope(call);
        filters.put(Dimension.CAMPAIGN_ID, campaign);
        Measured<RecentMetrics> recent = store.recent();
        Instant now = Instant.now();
        Map<String, @Nullable Object> answer = new LinkedHashMap<>();
        answer.put("campaign_id", campaign);
        answer.put("last_updated", Objects.toString(recent.completeUntil(), null));
        answer.put("freshness_seconds", recent.freshnessSeconds());
        answer.put("today", Metric.allOf(recent.value().sumSince(Granularity.DAY.floor(now), filters)));
        answer.put(
                "last_hour",
                Metric.allOf(recent.value().sumSince(Granularity.MINUTE.ceiling(now.minus(HOUR)), filters)));
        call.reply(200, answer);
    }

    public void funnel(Call call) {
        report(call, reports::funnel);
    }

    public void alerts(Call call) {
        int limit = call.limit(100, 1_000);
        report(call, range -> reports.alerts(range, call.text("campaign_id"), call.advertiser(), limit));
    }

    public void dataQuality(Call call) {
        report(call, reports::dataQuality);
    }

    public void ingest(Call call) {
        EventBatch batch = EventBatch.parse(call.body());
        ingestion.send(batch.events());
        List<String> ids = batch.events().stream().map(AdEvent::id).toList();
        Map<String, Object> answer = new LinkedHashMap<>(Map.of("status", "ACCEPTED"));
        answer.put(batch.isSingle() ? "event_id" : "event_ids", batch.isSingle() ? ids.get(0) : ids);
        call.reply(202, answer);
    }

    public void health(Call call) {
        Measured<Boolean> kafka = freshness.measured(freshness::reachesKafka);
        boolean hasTrino = trino.isListening();
        Map<String, @Nullable Object> answer = new LinkedHashMap<>();
        answer.put("status", hasTrino && kafka.value() ? "UP" : "DOWN");
        answer.put("trino", hasTrino ? "UP" : "DOWN");
        answer.put("kafka", kafka.value() ? "UP" : "DOWN");
        answer.put("freshness_seconds", kafka.freshnessSeconds());
        call.reply(hasTrino && kafka.value() ? 200 : 503, answer);
    }

    private static void report(Call call, Function<Range, Measured<Sheet>> report) {
        Range range =
                call.range(DAY).atMost(LONGEST_REPORT, "this route").widenedTo(Granularity.MINUTE, Granularity.MINUTE);
        Measured<Sheet> sheet = report.apply(range);
        call.reply(head(range, sheet), sheet.value());
    }

    private static Map<Dimension, String> scope(Call call) {
        Map<Dimension, String> filters = new EnumMap<>(Dimension.class);
        call.advertiser().ifPresent(advertiser -> filters.put(Dimension.ADVERTISER_ID, advertiser));
        return filters;
    }

    private static Map<String, @Nullable Object> head(Range range, Measured<?> answer) {
        Map<String, @Nullable Object> head = new LinkedHashMap<>();
        head.put("from", range.from().toString());
        head.put("to", range.to().toString());
        head.put("freshness_seconds", answer.freshnessSeconds());
        return head;
    }
}
