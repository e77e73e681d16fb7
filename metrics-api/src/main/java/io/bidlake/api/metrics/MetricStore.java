package io.bidlake.api.metrics;

import io.bidlake.api.query.Answers;
import io.bidlake.api.query.Freshness;
import io.bidlake.api.query.Granularity;
import io.bidlake.api.query.Lake;
import io.bidlake.api.query.Measured;
import io.bidlake.api.query.Trino;
import io.bidlake.schemas.Measures;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Executor;

/** Answers questions about the metrics: from the recent copy where that will do, and otherwise from Trino. */
public final class MetricStore {
    private final Trino trino;
    private final Answers answers;
    private final CampaignBatches batches;
    private final LiveFeed feed;
    private final Demand demand = new Demand();

    public MetricStore(Trino trino, Lake lake, Freshness freshness, Answers answers, Executor threads) {
        this.feed = new LiveFeed(trino, lake, freshness, threads);
        this.trino = trino;
        this.answers = answers;
        this.batches = new CampaignBatches(this::read, threads);
    }

    /** The last hour is this minute and the 59 before it. */
    public record Live(Measures today, Measures lastHour, List<String> mixedAdvertisers) {}

    public Measured<Live> live(Map<Dimension, String> filters, ZoneId zone) {
        Measured<RecentMetrics> recent = feed.withToday(zone);
        Instant now = Instant.now();
        Instant today = Granularity.DAY.floor(now, zone);
        Instant lastHour = Granularity.MINUTE.ceiling(now.minus(Duration.ofHours(1)));
        return recent.with(new Live(
                recent.value().sumSince(today, filters),
                recent.value().sumSince(lastHour, filters),
                recent.value().mixedAdvertisers(today.isBefore(lastHour) ? today : lastHour, filters)));
    }

    /** Whether {@link #live} would answer for UTC without waiting, and with no list of that campaign's advertisers. */
    public boolean hasShortLiveAnswer(Optional<String> campaign) {
        Measured<RecentMetrics> recent = feed.atHand(ZoneOffset.UTC);
        return recent != null
                && campaign.map(id -> recent.value()
                                .mixedAdvertisers(Instant.MIN, Map.of(Dimension.CAMPAIGN_ID, id))
                                .isEmpty())
                        .orElse(true);
    }

    public Measured<Series> series(MetricQuery query) {
        if (query.mayMixAdvertisers()) {
            Measured<Series> apart = series(query.byAdvertiser());
            return apart.with(apart.value().acrossAdvertisers(query));
        }
        return copyFor(query)
                .map(copy -> copy.with(fromCopy(query, copy.value())))
                .orElseGet(() -> answers.get(
                        query, () -> ask(query), series -> series.slices().size()));
    }

    private Optional<Measured<RecentMetrics>> copyFor(MetricQuery query) {
        if (!RecentMetrics.covers(query)) {
            return Optional.empty();
        }
        List<Dimension> dimensions = RecentMetrics.dimensionsFor(query);
        if (dimensions.equals(RecentMetrics.ALWAYS)) {
            return Optional.of(feed.withToday(ZoneOffset.UTC));
        }
        String campaign = query.filters().get(Dimension.CAMPAIGN_ID);
        if (campaign == null || !demand.isHigh(dimensions, campaign)) {
            return Optional.empty();
        }
        Measured<Optional<RecentMetrics>> copy = answers.get(
                dimensions,
                () -> RecentMetrics.detailed(trino, dimensions),
                loaded -> loaded.map(RecentMetrics::size).orElse(0));
        if (copy.value().isEmpty()) {
            demand.giveUp(dimensions);
        }
        return copy.value().map(copy::with);
    }

    private static Series fromCopy(MetricQuery query, RecentMetrics copy) {
        Series series = Series.of(query, copy.slices(query));
        if (series.slices().size() > MetricQuery.MAX_ROWS) {
            throw MetricQuery.tooManyRows();
        }
        return series;
    }

    private Series ask(MetricQuery query) {
        String campaign = query.filters().get(Dimension.CAMPAIGN_ID);
        List<Slice> stored =
                campaign == null ? read(query, Set.of()) : batches.slices(query.forAnyCampaign(), campaign);
        if (stored.size() > MetricQuery.MAX_ROWS) {
            throw MetricQuery.tooManyRows();
        }
        Series series = Series.of(query, stored);
        // The added ends may have late deltas of their own.
        return series.range().equals(query.range()) ? series : ask(query.over(series.range()));
    }

    private List<Slice> read(MetricQuery query, Set<String> campaigns) {
        int dimensions = query.groups().size() + (campaigns.isEmpty() ? 0 : 1);
        return trino.query(query.select(campaigns, MetricQuery.MAX_ROWS + 1), row -> Slice.read(row, dimensions));
    }
}
