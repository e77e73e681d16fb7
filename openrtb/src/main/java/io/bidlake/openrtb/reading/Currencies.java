package io.bidlake.openrtb.reading;

import io.bidlake.schemas.rows.Repair;
import java.util.Currency;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Collectors;

/** Reads ISO 4217 codes. Anything else is kept as sent, so that no exchange rate can match it. */
public final class Currencies {
    private static final Set<String> CODES = Currency.getAvailableCurrencies().stream()
            .map(Currency::getCurrencyCode)
            .collect(Collectors.toUnmodifiableSet());

    private Currencies() {}

    static String code(String sent, Repairs repairs) {
        if (CODES.contains(sent)) {
            return sent;
        }
        String code = sent.strip().toUpperCase(Locale.ROOT);
        repairs.note(CODES.contains(code) ? Repair.NORMALIZED : Repair.UNKNOWN_CURRENCY);
        return CODES.contains(code) ? code : sent;
    }
}
