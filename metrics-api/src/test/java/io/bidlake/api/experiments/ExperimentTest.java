package io.bidlake.api.experiments;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.bidlake.api.metrics.Slice;
import io.bidlake.api.query.Granularity;
import io.bidlake.schemas.Measures;
import java.math.BigDecimal;
import java.time.Instant;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ExperimentTest {
    /**
     * The figures are those of statsmodels 0.15: proportion_confint by wilson, confint_proportions_2indep of the ratio
     * by log, and proportions_ztest through multipletests by holm.
     */
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
        0.95 | 2000/100000 2150/99000 1830/98000 1965/97000 1985/96000 | 0 | 0.02 0.019150546 0.020886331 null null null null BASELINE
        0.95 | 2000/100000 2150/99000 1830/98000 1965/97000 1985/96000 | 1 | 0.021717172 0.020827603 0.022643857 0.085858586 0.022365998 0.15329429 0.029422372 HIGHER
        0.95 | 2000/100000 2150/99000 1830/98000 1965/97000 1985/96000 | 2 | 0.018673469 0.017844614 0.019540058 -0.066326531 -0.123147105 -0.00582395 0.096398401 NOT_SIGNIFICANT
        0.95 | 2000/100000 2150/99000 1830/98000 1965/97000 1985/96000 | 3 | 0.020257732 0.019389973 0.021163487 0.012886598 -0.047648251 0.077269256 0.683833654 NOT_SIGNIFICANT
        0.95 | 2000/100000 2150/99000 1830/98000 1965/97000 1985/96000 | 4 | 0.020677083 0.019795916 0.02159661 0.033854167 -0.027774976 0.099389967 0.576694469 NOT_SIGNIFICANT
        0.99 | 30000000/3000000000 29020000/2900000000 | 1 | 0.010006897 0.010002137 0.010011659 0.000689655 0.000022113 0.001357643 0.007786602 HIGHER
        0.9 | 12/40 0/30 25/25 | 1 | 0 0 0.082724308 -1 null null 0.00098154 LOWER
        0.9 | 12/40 0/30 25/25 | 2 | 1 0.902346494 1 2.333333333 1.240508639 3.959191372 0.000000059 HIGHER
        """)
    void theStatisticsEqualThoseOfStatsmodels(double confidence, String rates, int variant, String expected) {
        assertThat(new Comparison(rates(rates), confidence)
                        .cells(variant).stream()
                                .map(cell -> cell instanceof BigDecimal number
                                        ? number.toPlainString()
                                        : String.valueOf(cell)))
                .containsExactly(expected.split(" "));
    }

    @ParameterizedTest
    @CsvSource({
        "5/1000 5/1000, NOT_SIGNIFICANT",
        "0/1000 9/1000, TOO_LITTLE_DATA",
        "2000/100000 3/20, TOO_LITTLE_DATA",
        "1000/1000 995/1000, TOO_LITTLE_DATA",
        "0/0 0/0, TOO_LITTLE_DATA",
        "0/0 50/1000, TOO_LITTLE_DATA",
        "50/100 120/100, NOT_A_RATE",
        "3/0 50/100, NOT_A_RATE"
    })
    void itSaysWhenItCannotTell(String rates, Comparison.Verdict verdict) {
        assertThat(new Comparison(rates(rates), 0.95).cells(1)).endsWith(verdict.name());
    }

    /** Three standard deviations of the count are 21. Sharing a baseline makes Holm's correction a little cautious. */
    @ParameterizedTest
    @ValueSource(ints = {2, 3, 8})
    void aboutOneInTwentyWithoutADifferenceIsCalledSignificant(int variants) {
        SplittableRandom random = new SplittableRandom(variants);
        long called = IntStream.range(0, 1_000)
                .mapToObj(unused -> new Comparison(
                        random.ints(variants, 4_000, 8_000)
                                .mapToObj(trials -> new Rate(
                                        random.doubles(trials)
                                                .filter(draw -> draw < 0.03)
                                                .count(),
                                        trials))
                                .toList(),
                        0.95))
                .filter(comparison -> IntStream.range(1, variants)
                        .mapToObj(comparison::verdict)
                        .anyMatch(verdict -> verdict != Comparison.Verdict.NOT_SIGNIFICANT))
                .count();
        System.out.println(
                called + " of 1,000 experiments with " + variants + " equal variants were called significant");
        assertThat(called).isBetween(25L, 71L);
    }

    @Test
    void theBaselineIsTheNamedOneOrElseTheMostShown() {
        List<Slice> slices = List.of(slice("a", 100, 60), slice("b", 90, 0), slice(null, 500, 0));
        assertThat(new Experiment(slices, Optional.empty(), Experiment.Counts.GROSS).baseline())
                .hasValue("a");
        assertThat(new Experiment(slices, Optional.empty(), Experiment.Counts.BILLABLE).baseline())
                .hasValue("b");
        assertThat(new Experiment(slices, Optional.of("b"), Experiment.Counts.GROSS)
                        .toSheet(0.95)
                        .asObjects())
                .extracting(row -> row.get("variant") + " " + row.get("impressions") + " " + row.get("ctr_verdict"))
                .containsExactly("b 90 BASELINE", "a 100 TOO_LITTLE_DATA");
        assertThatThrownBy(() -> new Experiment(slices, Optional.of("c"), Experiment.Counts.GROSS))
                .hasMessageContaining("baseline has no events");
        assertThat(new Experiment(List.of(), Optional.empty(), Experiment.Counts.GROSS)
                        .toSheet(0.95)
                        .rows())
                .isEmpty();
    }

    private static Slice slice(String variant, long impressions, long unbillable) {
        return new Slice(
                Instant.EPOCH,
                Granularity.TOTAL,
                Collections.singletonList(variant),
                new Measures(
                        impressions,
                        0,
                        0,
                        0,
                        BigDecimal.ZERO,
                        BigDecimal.ZERO,
                        unbillable,
                        0,
                        BigDecimal.ZERO,
                        0,
                        0,
                        0));
    }

    private static List<Rate> rates(String text) {
        return Arrays.stream(text.split(" "))
                .map(rate -> rate.split("/"))
                .map(counts -> new Rate(Long.parseLong(counts[0]), Long.parseLong(counts[1])))
                .toList();
    }
}
