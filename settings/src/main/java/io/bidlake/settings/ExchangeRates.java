package io.bidlake.settings;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.Duration;
import java.time.ZoneOffset;
import java.util.Collections;
import java.util.HashMap;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** US dollars per unit of other currencies. A rate holds from its date, in UTC, until the currency's next one. */
public final class ExchangeRates {
    public static final ExchangeRates NONE = new ExchangeRates();

    private static final int SCALE = 9;
    /** Markets never close for as long. */
    private static final long STALE = Duration.ofDays(8).toMillis();

    private final Map<String, NavigableMap<Long, BigDecimal>> byCurrency = new HashMap<>();

    private boolean isMarketData;

    private ExchangeRates() {}

    /** Throws {@link IllegalArgumentException} with what is wrong. */
    public static ExchangeRates parse(String file) {
        ExchangeRates rates = new ExchangeRates();
        rates.isMarketData = RateFiles.read(file, (day, currency, dollars) -> {
            JsonFiles.check(fits(dollars), "usd_rate must fit 9 digits before the point and 9 after it");
            BigDecimal rate = dollars.setScale(SCALE, RoundingMode.HALF_EVEN);
            BigDecimal earlier = rates.byCurrency
                    .computeIfAbsent(currency, unused -> new TreeMap<>())
                    .put(day.atStartOfDay(ZoneOffset.UTC).toInstant().toEpochMilli(), rate);
            if (earlier != null && earlier.compareTo(rate) != 0) {
                throw new IllegalArgumentException(currency + " has another rate for that date already");
            }
        });
        return rates;
    }

    /** Whether the tables can hold it. */
    static boolean fits(BigDecimal dollars) {
        BigDecimal rate = dollars.setScale(SCALE, RoundingMode.HALF_EVEN);
        return rate.signum() > 0 && rate.precision() <= 2 * SCALE;
    }

    /** For the start of each date that has rates, a number that changes with them. */
    public Map<Long, Integer> fingerprints() {
        Map<Long, Integer> fingerprints = new TreeMap<>();
        new TreeMap<>(byCurrency)
                .forEach((currency, rates) -> rates.forEach((date, rate) -> fingerprints.merge(
                        date, (currency + rate).hashCode(), (earlier, next) -> earlier * 1_000_003 + next)));
        return fingerprints;
    }

    /** Whether the rate of that time is from a series that had stopped. Rates that are further apart were fixed by the user. */
    public boolean isStale(String currency, long time) {
        NavigableMap<Long, BigDecimal> rates = byCurrency.getOrDefault(currency, Collections.emptyNavigableMap());
        Long last = rates.floorKey(time);
        if (last == null || time - last < STALE || currency.equals("USD")) {
            return false;
        }
        Long before = rates.lowerKey(last);
        Long third = before == null ? null : rates.lowerKey(before);
        return isMarketData || (before != null && third != null && last - before < STALE && before - third < STALE);
    }

    /** Null if there is no rate for that time. */
    public @Nullable BigDecimal at(String currency, long time) {
        if (currency.equals("USD")) {
            return BigDecimal.ONE;
        }
        Map.Entry<Long, BigDecimal> rate = byCurrency
                .getOrDefault(currency, Collections.emptyNavigableMap())
                .floorEntry(time);
        return rate == null ? null : rate.getValue();
    }
}
