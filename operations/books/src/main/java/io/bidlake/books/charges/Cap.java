package io.bidlake.books.charges;

import io.bidlake.settings.terms.Clause;
import java.math.BigDecimal;
import org.jspecify.annotations.Nullable;

/** A cap that holds in a month, and how much has been billed under it. */
public record Cap(
        String period, @Nullable String campaignId, Clause clause, String currency, BigDecimal cap, BigDecimal used) {}
