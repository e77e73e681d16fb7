package io.bidlake.settings.terms;

import io.bidlake.settings.Party;
import java.math.BigDecimal;
import java.time.Duration;
import java.time.LocalDate;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A line of {@code terms.csv}. What is null or absent comes from a less particular line. */
public record Term(
        Party party,
        @Nullable String campaign,
        LocalDate from,
        @Nullable String currency,
        Map<Clause, BigDecimal> clauses,
        @Nullable Duration attributionWindow) {
    String inWords() {
        return "the line of " + party + (campaign == null ? "" : ", campaign " + campaign + ",") + " from " + from;
    }
}
