package io.bidlake.settings;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.Currency;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The currencies that a user's file may name. */
public final class CurrencyCodes {
    /** ISO 4217's code for "no currency", which must never get a rate. */
    public static final String NONE = "XXX";

    /** The decimal places of each. Gold and its like have none in ISO 4217, and get two, as does the offshore yuan, which it lacks. */
    public static final Map<String, Integer> MINOR_UNITS = Stream.concat(
                    Currency.getAvailableCurrencies().stream()
                            .map(currency ->
                                    Map.entry(currency.getCurrencyCode(), currency.getDefaultFractionDigits())),
                    Stream.of(Map.entry("CNH", 2)))
            .collect(Collectors.toUnmodifiableMap(
                    Map.Entry::getKey, places -> places.getValue() < 0 ? 2 : places.getValue(), (iso, ours) -> iso));

    private CurrencyCodes() {}

    public static String parse(String text) {
        String code = text.toUpperCase(Locale.ROOT);
        if (!MINOR_UNITS.containsKey(code) || code.equals(NONE)) {
            throw new IllegalArgumentException(code + " is not an ISO 4217 currency");
        }
        return code;
    }

    public static int placesOf(String currency) {
        return MINOR_UNITS.getOrDefault(currency, 2);
    }

    public static BigDecimal inMinorUnits(BigDecimal amount, String currency) {
        return amount.setScale(placesOf(currency), RoundingMode.HALF_UP);
    }
}
