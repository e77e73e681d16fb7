package io.bidlake.books.discrepancies;

import static org.assertj.core.api.Assertions.assertThat;

import io.bidlake.schemas.PartnerReport;
import io.bidlake.schemas.rows.Column;
import io.bidlake.services.changes.Spans;
import io.bidlake.settings.ExchangeRates;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import org.junit.jupiter.api.RepeatedTest;
import org.junit.jupiter.api.RepetitionInfo;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ReportMatchTest {
    private static final LocalDate FIRST = LocalDate.of(2026, 3, 5);
    private static final ZoneId UTC = ZoneId.of("UTC");
    private static final Scope SCOPE =
            new Scope(new Partner(Column.EXCHANGE, "adx"), null, null, ExchangeRates.NONE, new Spans());

    private final OurSums ours = new OurSums();
    private final List<PartnerReport.Sum> theirs = new ArrayList<>();

    private static Amounts amounts(long impressions, String spend) {
        return new Amounts(impressions, new BigDecimal(spend));
    }

    private void weHave(int day, Cause reason, long impressions, String spend) {
        ours.add(FIRST.plusDays(day).atTime(12, 0).toInstant(ZoneOffset.UTC), reason, amounts(impressions, spend));
    }

    private void theyReport(LocalDateTime start, long impressions, BigDecimal spend) {
        theirs.add(new PartnerReport.Sum(start, List.of(), impressions, spend));
    }

    private void theyReport(int day, long impressions, String spend) {
        theyReport(FIRST.plusDays(day).atStartOfDay(), impressions, new BigDecimal(spend));
    }

    private Comparison compare(boolean isHourly) {
        return new ReportMatch(new PartnerReport(UTC, isHourly, "USD", List.of(), theirs), SCOPE).with(ours);
    }

    /** Seeded traffic around nine days, which they count in that zone, with up to that many more in each period. */
    private void traffic(int seed, ZoneId zone, ChronoUnit period, int noise) {
        Random random = new Random(seed);
        Map<LocalDateTime, Long> counts = new TreeMap<>();
        for (int quarter = -200; quarter < 1_100; quarter++) {
            Instant time = FIRST.atStartOfDay(UTC).toInstant().plusSeconds(900L * quarter);
            long count = random.nextInt(1, 400);
            ours.add(time, null, new Amounts(count, BigDecimal.valueOf(2 * count, 3)));
            counts.merge(LocalDateTime.ofInstant(time, zone).truncatedTo(period), count, Long::sum);
        }
        counts.forEach((start, count) -> {
            long reported = count + random.nextInt(noise + 1);
            if (!start.toLocalDate().isBefore(FIRST) && start.toLocalDate().isBefore(FIRST.plusDays(9))) {
                theyReport(start, reported, BigDecimal.valueOf(2 * reported, 3));
            }
        });
    }

    @Test
    void ourReasonsExplainNoMoreThanTheyHaveAndADayThatTheReportLacksIsNoGap() {
        weHave(0, null, 201, "0.402");
        weHave(0, Cause.BOT, 4, "0.008");
        weHave(1, null, 50, "0.1");
        weHave(2, null, 100, "0.2");
        weHave(2, Cause.TEST, 9, "0.018");
        weHave(2, Cause.REPEATED, 3, "0.006");
        theyReport(0, 206, "0.412");
        theyReport(2, 103, "0.206");

        Comparison comparison = compare(false);

        assertThat(comparison.total().ours()).isEqualTo(amounts(301, "0.602"));
        assertThat(comparison.total().causes())
                .isEqualTo(Map.of(
                        Cause.BOT,
                        amounts(4, "0.008"),
                        Cause.REPEATED,
                        amounts(3, "0.006"),
                        Cause.UNEXPLAINED,
                        amounts(1, "0.002")));
        assertThat(comparison.total().impressionsGap()).isEqualByComparingTo("2.66");
        assertThat(comparison.incomplete()).isEqualTo(Map.of(FIRST.plusDays(1), 50L));
        assertThat(comparison.hints()).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({
        "America/Los_Angeles, DAYS, 0",
        "America/Los_Angeles, DAYS, 40",
        "Asia/Kolkata, HOURS, 3",
        "Europe/Berlin, DAYS, 0"
    })
    void anotherZoneIsRecognized(ZoneId zone, ChronoUnit period, int noise) {
        traffic(1, zone, period, noise);

        Comparison comparison = compare(period == ChronoUnit.HOURS);

        assertThat(comparison.hints())
                .singleElement()
                .matches(hint -> hint.text().contains(zone.getId()));
        assertThat(comparison.total().causes().containsKey(Cause.UNEXPLAINED)).isEqualTo(noise > 0);
        assertThat(comparison.days().values())
                .allMatch(day -> Amounts.sum(day.causes().values().stream())
                        .equals(day.theirs().minus(day.ours())));
    }

    @Test
    void cheapExtraImpressionsAreNoFee() {
        for (int day = 0; day < 10; day++) {
            weHave(day, null, 1_000, "2");
            weHave(day, Cause.BOT, 100, "0.02");
            theyReport(day, 1_100, "2.02");
        }

        assertThat(compare(false).hints()).isEmpty();
        assertThat(compare(false).total().causes()).isEqualTo(Map.of(Cause.BOT, amounts(1_000, "0.2")));
    }

    @Test
    void theLinesOfOtherPartiesAreLeftOut() {
        Map.of("adx", 5L, "other", 7L)
                .forEach((exchange, count) -> theirs.add(
                        new PartnerReport.Sum(FIRST.atStartOfDay(), List.of(exchange), count, BigDecimal.ONE)));

        assertThat(new ReportMatch(new PartnerReport(UTC, false, "USD", List.of("exchange"), theirs), SCOPE)
                        .with(ours)
                        .total()
                        .theirs())
                .isEqualTo(amounts(5, "1"));
    }

    @RepeatedTest(30)
    void aGapAtRandomIsNoZone(RepetitionInfo seed) {
        traffic(seed.getCurrentRepetition(), UTC, ChronoUnit.DAYS, 1_000);

        assertThat(compare(false).hints()).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({"1.15, a fee or a share of 15%", "0.8, a fee or a share of 20%", "1000000, another unit"})
    void aConstantFactorIsNamedAndPriced(BigDecimal factor, String words) {
        for (int day = 0; day < 3; day++) {
            weHave(day, null, 1_000, "" + (day + 2));
            theyReport(day, 1_000, factor.multiply(BigDecimal.valueOf(day + 2)).toString());
        }

        Comparison comparison = compare(false);

        assertThat(comparison.hints())
                .singleElement()
                .matches(hint -> hint.text().contains(words));
        assertThat(comparison.total().causes())
                .isEqualTo(Map.of(
                        Cause.PRICE,
                        new Amounts(0, factor.subtract(BigDecimal.ONE).multiply(BigDecimal.valueOf(9)))));
    }
}
