package io.bidlake.api.http;

import io.bidlake.api.Instants;
import io.bidlake.api.Refusal;
import io.bidlake.api.experiments.Experiment;
import io.bidlake.api.metrics.Counts;
import io.bidlake.api.metrics.Dimension;
import io.bidlake.api.metrics.Metric;
import io.bidlake.api.metrics.MetricQuery;
import io.bidlake.api.metrics.MetricStore;
import io.bidlake.api.metrics.Series;
import io.bidlake.api.metrics.Slice;
import io.bidlake.api.metrics.UnbilledConversions;
import io.bidlake.api.query.Granularity;
import io.bidlake.api.query.Measured;
import io.bidlake.api.query.Range;
import io.bidlake.api.query.Sheet;
import java.math.BigDecimal;
import java.time.Duration;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The operations of {@code openapi.json} that the metrics answer. */
public record CampaignRoutes(MetricStore store, UnbilledConversions unbilled) {
    private static final List<Metric> USUAL_METRICS =
            List.of(Metric.IMPRESSIONS, Metric.CLICKS, Metric.CTR, Metric.SPEND);

    public void metrics(Call call) {
        Optional<Granularity> chosen = call.choice("granularity", Granularity.class);
        Range range = call.range(chosen.orElse(Granularity.MINUTE).usualLength());
        Granularity granularity = chosen.orElseGet(() -> Granularity.suiting(range));
        granularity.checkLength(range);
        List<Metric> metrics = call.choices("metrics", Metric.class).orElse(USUAL_METRICS);
        List<Dimension> groups = call.choices("group_by", Dimension.class).orElse(List.of());
        Map<Dimension, String> filters = filters(call);
        Counts counts = call.counts();

        Measured<Series> series = store.series(new MetricQuery(range, granularity, groups, filters, call.zone()));

        Map<String, @Nullable Object> head = new LinkedHashMap<>();
        head.put("campaign_id", filters.get(Dimension.CAMPAIGN_ID));
        call.noteMixed(head, series.value().mixedAdvertisers());
        head.put("granularity", granularity);
        head.putAll(call.head(series.value().range(), series));
        call.reply(head, series.value().toSheet(true, groups, metrics, counts, call.zone()));
    }

    public void campaigns(Call call) {
        Metric order = call.sort(Metric.SPEND, Metric.IMPRESSIONS);
        Counts counts = call.counts();
        int limit = call.limit(100, MetricQuery.MAX_ROWS);
        List<Dimension> groups = List.of(Dimension.CAMPAIGN_ID, Dimension.ADVERTISER_ID);
        Measured<Series> all = totals(call.range(Duration.ofDays(1)), groups, filters(call));
        List<Slice> campaigns = all.value().ofWholeCampaigns().slices().stream()
                .sorted(Comparator.comparing(
                        (Slice slice) -> counts.of(order, slice.sums()),
                        Comparator.nullsLast(Comparator.reverseOrder())))
                .toList();
        Map<String, @Nullable Object> head = call.head(all.value().range(), all);
        head.put("total", campaigns.size());
        call.reply(
                head,
                new Series(all.value().range(), campaigns.subList(0, Math.min(limit, campaigns.size())))
                        .toSheet(false, groups, List.of(Metric.values()), counts, call.zone()));
    }

    public void live(Call call) {
        String campaign = call.pathParameter("id");
        Map<Dimension, String> filters = new EnumMap<>(Map.of(Dimension.CAMPAIGN_ID, campaign));
        call.partyId("advertiser_id").ifPresent(advertiser -> filters.put(Dimension.ADVERTISER_ID, advertiser));
        ZoneId zone = call.zone();
        Measured<MetricStore.Live> live = store.live(filters, zone);
        Map<String, Map<String, @Nullable BigDecimal>> periods = new LinkedHashMap<>();
        periods.put("today", Metric.allOf(live.value().today()));
        periods.put("last_hour", Metric.allOf(live.value().lastHour()));
        periods.values().forEach(figures -> figures.replaceAll((name, value) -> call.hides(name) ? null : value));
        Map<String, @Nullable Object> answer = new LinkedHashMap<>();
        answer.put("campaign_id", campaign);
        call.noteMixed(answer, live.value().mixedAdvertisers());
        if (call.namesCsv()) {
            call.reply(answer, Sheet.ofNamedRows("period", periods));
            return;
        }
        answer.put("last_updated", live.completeUntil() == null ? null : Instants.text(live.completeUntil(), zone));
        answer.put("freshness_seconds", live.freshnessSeconds());
        answer.putAll(periods);
        call.reply(200, answer);
    }

    public void compare(Call call) {
        Dimension by = call.choice("by", EnumSet.of(Dimension.AD_ID, Dimension.AD_GROUP_ID))
                .orElse(Dimension.AD_ID);
        Counts counts = call.counts();
        String confidence = call.text("confidence").orElse("0.95");
        if (!confidence.matches("0?\\.[5-9]\\d{0,5}")) {
            throw Refusal.ofParameter("confidence", "must be a fraction from 0.5 to 0.999999, such as 0.95");
        }
        Map<Dimension, String> filters = filters(call);
        filters.put(Dimension.CAMPAIGN_ID, call.pathParameter("id"));

        Measured<Series> variants = totals(call.range(Granularity.DAY.usualLength()), List.of(by), filters);

        List<Slice> slices = variants.value().slices();
        Experiment experiment = new Experiment(
                counts == Counts.GROSS
                        ? slices
                        : unbilled.takeFrom(slices, variants.value().range(), by, filters),
                call.text("baseline"));
        Map<String, @Nullable Object> head = new LinkedHashMap<>();
        head.put("campaign_id", filters.get(Dimension.CAMPAIGN_ID));
        call.noteMixed(head, variants.value().mixedAdvertisers());
        head.put("by", by.column());
        head.put("baseline", experiment.baseline().orElse(null));
        head.put("counts", counts.name().toLowerCase(Locale.ROOT));
        head.put("confidence", new BigDecimal(confidence));
        head.putAll(call.head(variants.value().range(), variants));
        call.reply(head, experiment.toSheet(Double.parseDouble(confidence)));
    }

    private Measured<Series> totals(Range range, List<Dimension> groups, Map<Dimension, String> filters) {
        Granularity.TOTAL.checkLength(range);
        return store.series(new MetricQuery(range, Granularity.TOTAL, groups, filters, ZoneOffset.UTC));
    }

    private static Map<Dimension, String> filters(Call call) {
        Map<Dimension, String> filters = new EnumMap<>(Dimension.class);
        for (Dimension dimension : Dimension.values()) {
            (dimension == Dimension.ADVERTISER_ID ? call.partyId(dimension.column()) : call.text(dimension.column()))
                    .ifPresent(value -> filters.put(dimension, dimension.stored(value)));
        }
        return filters;
    }
}
