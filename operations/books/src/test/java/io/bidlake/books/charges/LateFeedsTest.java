package io.bidlake.books.charges;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.bidlake.settings.PartyType;
import io.bidlake.settings.Unbillable;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.YearMonth;
import java.util.List;
import java.util.Random;
import java.util.function.IntUnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class LateFeedsTest {
    private static final int MONTHS = 4;
    private static final int CONTRACTS = 300;

    private record Day(YearMonth month, int impressions, int clicks, double spend, int arrival) {}

    /** Prices of 0 are left out of the terms. */
    private record Contract(
            int markupPercent, int cpm, int cpcCents, int fee, int minimum, int monthlyCap, int totalCap) {
        static Contract of(Random random) {
            IntUnaryOperator some = most -> random.nextBoolean() ? 0 : 1 + random.nextInt(most);
            int minimum = some.applyAsInt(60);
            int cap = some.applyAsInt(100);
            return new Contract(
                    some.applyAsInt(40),
                    some.applyAsInt(9),
                    some.applyAsInt(90),
                    some.applyAsInt(30),
                    minimum,
                    cap == 0 ? 0 : cap + minimum,
                    some.applyAsInt(300));
        }

        String line() {
            return "2030-01-01 markup=%d%% cpm=%d cpc=%de-2 monthly_fee=%d monthly_minimum=%d monthly_cap=%d total_cap=%d"
                    .formatted(markupPercent, cpm, cpcCents, fee, minimum, monthlyCap, totalCap)
                    .replaceAll(" \\w+=0(%|e-2)?(?= |$)", "")
                    .replace("cpc=" + cpcCents + "e-2", "cpc=" + BigDecimal.valueOf(cpcCents, 2));
        }

        double owed(List<Day> days) {
            double factor = markupPercent > 0 || cpm + cpcCents == 0 ? 1 + markupPercent / 100.0 : 0;
            double sum = 0;
            for (int index = 0; index < MONTHS; index++) {
                YearMonth month = PaperBooks.FIRST.plusMonths(index);
                double delivered = days.stream()
                        .filter(day -> day.month().equals(month))
                        .mapToDouble(day -> day.spend() * factor
                                + day.impressions() * cpm / 1000.0
                                + day.clicks() * cpcCents / 100.0)
                        .sum();
                sum += Math.max(minimum, Math.min(delivered, monthlyCap == 0 ? delivered : monthlyCap));
            }
            return Math.min(sum, totalCap == 0 ? sum : totalCap) + MONTHS * fee;
        }
    }

    @Test
    void theLinesOfAllMonthsComeToOneCalculationWheneverTheEventsArrive() {
        int capped = 0;
        for (int seed = 0; seed < CONTRACTS; seed++) {
            Random random = new Random(seed * 7919L);
            Contract contract = Contract.of(random);
            List<Day> days = Stream.generate(() -> new Day(
                            PaperBooks.FIRST.plusMonths(random.nextInt(MONTHS)),
                            random.nextInt(3000),
                            random.nextInt(20),
                            random.nextInt(200_000) / 1e4,
                            random.nextInt(MONTHS)))
                    .limit(12)
                    .toList();
            PaperBooks books = new PaperBooks(PartyType.ADVERTISER).terms("2030-01-01 cpm=3 monthly_minimum=11");

            for (int closing = 0; closing < MONTHS; closing++) {
                if (closing == seed % MONTHS) {
                    books.terms(contract.line());
                }
                for (Day day : days) {
                    String date = day.month().atDay(1 + random.nextInt(28)).toString();
                    String campaign = "c" + random.nextInt(3);
                    if (day.arrival() == closing) {
                        books.events(
                                        "impressions",
                                        date,
                                        campaign,
                                        day.impressions(),
                                        Double.toString(day.spend()),
                                        null)
                                .events("clicks", date, campaign, day.clicks(), "0", null)
                                .events("clicks", date, campaign, 5, "9", Unbillable.BOT);
                    }
                }
                books.close();
            }

            double owed = contract.owed(days);
            boolean isAtCap = contract.totalCap() > 0 && owed == contract.totalCap() + MONTHS * contract.fee();
            capped += isAtCap ? 1 : 0;
            assertThat(books.total().doubleValue())
                    .as("seed %d: %s", seed, contract.line())
                    .isCloseTo(owed, within(isAtCap ? 1e-9 : 0.005 * books.lines.size()));
            assertThat(books.lines)
                    .allMatch(line -> line.quantity()
                            .multiply(line.unitPrice())
                            .setScale(2, RoundingMode.HALF_UP)
                            .equals(line.amount()));
            assertThat(books.close())
                    .as("seed %d, when nothing is new", seed)
                    .noneMatch(line -> line.contains(" for "));
        }
        assertThat(capped).isBetween(CONTRACTS / 10, CONTRACTS / 2);
    }
}
