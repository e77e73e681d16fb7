package io.bidlake.openrtb.reading;

import io.bidlake.schemas.rows.Repair;
import io.bidlake.settings.CurrencyCodes;
import java.util.Locale;
import java.util.Set;

/** Reads ISO 4217 codes. Anything else is kept as sent, so that no exchange rate can match it. */
public final class Currencies {
    private static final Set<String> CODES = CurrencyCodes.MINOR_UNITS.keySet();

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
