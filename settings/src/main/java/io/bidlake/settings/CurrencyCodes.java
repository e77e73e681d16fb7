package io.bidlake.settings;

import java.util.Currency;
import java.util.Set;
import java.util.stream.Collectors;

/** The currencies that a user's file may name. */
final class CurrencyCodes {
    private static final Set<String> CODES = Currency.getAvailableCurrencies().stream()
            .map(Currency::getCurrencyCode)
            .collect(Collectors.toUnmodifiableSet());

    private CurrencyCodes() {}

    /** ISO 4217 also has a code for "no currency", which must never get a rate. */
    static boolean isReal(String code) {
        return CODES.contains(code) && !code.equals("XXX");
    }
}
