package io.bidlake.api.metrics;

import static org.assertj.core.api.Assertions.assertThat;

import io.bidlake.api.query.Granularity;
import io.bidlake.schemas.Measures;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.ZoneId;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RecentMetricsTest {
    private static final List<ZoneId> ZONES = Stream.of("UTC", "Europe/Berlin", "Asia/Kathmandu", "America/Santiago")
            .map(ZoneId::of)
            .toList();

    /** Three days of late and cancelled deltas, through each zone's midnights, and a change of the clocks in Berlin or Santiago. */
    @ParameterizedTest
    @ValueSource(strings = {"2030-03-30T00:07:00Z", "2030-10-26T00:00:00Z", "2030-09-07T00:00:00Z"})
    void anAgingCopyEqualsThePlainSums(Instant start) {
        Random random = new Random(start.getEpochSecond());
        RecentMetrics copy = new RecentMetrics(RecentMetrics.ALWAYS, Periods.forDaysIn(ZONES, start));
        List<Slice> all = new ArrayList<>();
        for (int minute = 0; minute < 3 * 1_440; minute += 1 + random.nextInt(9)) {
            Instant now = start.plusSeconds(60L * minute);
            Slice delta = new Slice(
                    now.minusSeconds(60L * random.nextInt(random.nextBoolean() ? 80 : 2_000)),
                    Granularity.MINUTE,
                    List.of("c" + random.nextInt(2), "a" + random.nextInt(2)),
                    new Measures(random.nextInt(4) - 1, 0, 0, 0, BigDecimal.ZERO, BigDecimal.ZERO));
            all.add(delta);
            copy.add(List.of(delta));
            if (random.nextInt(3) == 0) {
                copy = copy.in(Periods.forDaysIn(ZONES, now));
            }
            List<Instant> starts = new ArrayList<>(List.of(now.minusSeconds(59 * 60)));
            ZONES.forEach(zone ->
                    starts.add(now.atZone(zone).truncatedTo(ChronoUnit.DAYS).toInstant()));
            for (Instant since : starts) {
                assertThat(copy.periods().startAt(since)).isTrue();
                assertThat(copy.sumSince(since, Map.of(Dimension.CAMPAIGN_ID, "c0", Dimension.ADVERTISER_ID, "a1"))
                                .impressions())
                        .isEqualTo(all.stream()
                                .filter(slice -> slice.group().equals(List.of("c0", "a1"))
                                        && !slice.start().isBefore(since))
                                .mapToLong(slice -> slice.sums().impressions())
                                .sum());
            }
        }
        assertThat(copy.size()).as("what is old has been summed or dropped").isLessThan(50);
    }
}
