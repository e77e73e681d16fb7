package io.bidlake.books;

import io.bidlake.settings.CurrencyCodes;
import io.bidlake.settings.Party;
import io.bidlake.settings.PartyType;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.YearMonth;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A credit or a fee that a person has entered.
 *
 * @param afterPeriod the last month that was closed then
 */
public record ManualLine(
        long number,
        Instant enteredAt,
        @Nullable String afterPeriod,
        PartyType partyType,
        String partyId,
        BigDecimal amount,
        String currency,
        String note,
        @Nullable Instant withdrawnAt) {
    public ManualLine {
        amount = CurrencyCodes.inMinorUnits(amount, currency);
    }

    public Party party() {
        return new Party(partyType, partyId);
    }

    /** Empty for the first month of the books. */
    public Optional<YearMonth> month() {
        return Optional.ofNullable(afterPeriod)
                .map(period -> YearMonth.parse(period).plusMonths(1));
    }
}
