package io.bidlake.settings;

import io.bidlake.settings.csv.SmallTable;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.ZoneOffset;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** US dollars per unit of other currencies. A rate holds from its date, in UTC, until the currency's next one. */
public final class ExchangeRates {
    public static final ExchangeRates NONE = new ExchangeRates();

    private static final int SCALE = 9;

    private final Map<String, NavigableMap<Long, BigDecimal>> byCurrency = new HashMap<>();

    private ExchangeRates() {}

    public static ExchangeRates parse(String csv) {
        ExchangeRates rates = new ExchangeRates();
        SmallTable.read(csv, List.of("date", "currency", "usd_rate"), line -> {
            String currency = CurrencyCodes.parse(line.text(1));
            BigDecimal rate = line.positiveNumber(2).setScale(SCALE, RoundingMode.HALF_EVEN);
            if (rate.signum() == 0 || rate.precision() > 2 * SCALE) {
                throw new IllegalArgumentException("usd_rate must fit 9 digits before the point and 9 after it");
            }
            BigDecimal earlier = rates.byCurrency
                    .computeIfAbsent(currency, unused -> new TreeMap<>())
                    .put(line.date(0).atStartOfDay(ZoneOffset.UTC).toInstant().toEpochMilli(), rate);
            if (earlier != null && earlier.compareTo(rate) != 0) {
                throw new IllegalArgumentException(currency + " has another rate for that date already");
            }
        });
        return rates;
    }

    public Set<String> currencies() {
        return byCurrency.keySet();
    }

    /** For the start of each date that has rates, a number that changes with them. */
    public Map<Long, Integer> fingerprints() {
        Map<Long, Integer> fingerprints = new TreeMap<>();
        new TreeMap<>(byCurrency)
                .forEach((currency, rates) -> rates.forEach((date, rate) -> fingerprints.merge(
                        date, (currency + rate).hashCode(), (earlier, next) -> earlier * 1_000_003 + next)));
        return fingerprints;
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
