package io.bidlake.api.metrics;

import static io.bidlake.api.metrics.Dimension.ADVERTISER_ID;
import static io.bidlake.api.metrics.Dimension.CAMPAIGN_ID;
import static org.assertj.core.api.Assertions.assertThat;

import io.bidlake.api.query.Granularity;
import io.bidlake.api.query.Range;
import io.bidlake.schemas.Measures;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class SharedCampaignIdTest {
    private static final Instant NOON = Instant.parse("2030-01-15T12:00:00Z");

    private final RecentMetrics copy = new RecentMetrics(RecentMetrics.ALWAYS, Periods.forDaysIn(List.of(), NOON));

    @BeforeEach
    void fill() {
        spend("1", "shoes", 60);
        spend("1", "hats", 50);
        spend("1", null, 1);
        spend("2", "bags", 7);
        spend("2", null, 2);
        // Settlement has moved it away.
        spend("2", "hats", 5);
        spend("2", "hats", -5);
        spend(null, "bags", 3);
        spend(null, "hats", 1);
    }

    private void spend(String campaign, String advertiser, int dollars) {
        copy.add(List.of(new Slice(
                NOON,
                Granularity.MINUTE,
                Arrays.asList(campaign, advertiser),
                new Measures(0, 0, 0, 0, BigDecimal.valueOf(dollars), BigDecimal.ZERO))));
    }

    private static MetricQuery query(List<Dimension> groups, Map<Dimension, String> filters) {
        return new MetricQuery(
                new Range(NOON, NOON.plusSeconds(60)), Granularity.TOTAL, groups, filters, ZoneOffset.UTC);
    }

    private String answer(MetricQuery query) {
        assertThat(query.mayMixAdvertisers()).isTrue();
        Series series = Series.of(query.byAdvertiser(), copy.slices(query.byAdvertiser()))
                .acrossAdvertisers(query);
        assertThat(series.slices())
                .isEqualTo(Series.of(query, copy.slices(query)).slices());
        return series.slices().stream().map(slice -> slice.sums().spend()).toList() + " " + series.mixedAdvertisers();
    }

    @Test
    void anAnswerNamesTheAdvertisersWhoseCampaignsItAddsUp() {
        assertThat(answer(query(List.of(), Map.of(CAMPAIGN_ID, "1")))).isEqualTo("[111] [hats, shoes]");
        assertThat(answer(query(List.of(), Map.of(CAMPAIGN_ID, "2")))).isEqualTo("[9] []");
        assertThat(answer(query(List.of(CAMPAIGN_ID), Map.of()))).isEqualTo("[111, 9, 4] [hats, shoes]");
        assertThat(copy.mixedAdvertisers(NOON, Map.of(CAMPAIGN_ID, "1"))).containsExactly("hats", "shoes");
        assertThat(copy.mixedAdvertisers(NOON, Map.of(CAMPAIGN_ID, "2"))).isEmpty();
    }

    /** An advertiser's token always gives that filter. */
    @Test
    void oneAdvertisersAnswerHasNothingOfAnother() {
        Map<Dimension, String> own = Map.of(CAMPAIGN_ID, "1", ADVERTISER_ID, "hats");

        assertThat(query(List.of(), own).mayMixAdvertisers()).isFalse();
        assertThat(copy.mixedAdvertisers(NOON, own)).isEmpty();
        assertThat(copy.sumSince(NOON, own).spend()).isEqualByComparingTo("50");
    }
}
