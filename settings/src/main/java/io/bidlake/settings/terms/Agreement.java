package io.bidlake.settings.terms;

import static java.util.Objects.requireNonNullElse;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Collections;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * What holds for a party, or for one of its campaigns, on one day.
 *
 * @param sources the line that each clause comes from. A campaign has only its own fee, minimum and caps here
 * @param isOfCampaign whether any line is for the campaign alone
 * @param hasAttributionWindow whether a line says for how long conversions count
 */
public record Agreement(
        String currency, Map<Clause, Term> sources, boolean isOfCampaign, boolean hasAttributionWindow) {
    /** Takes the lines in force, the most particular first. */
    static Agreement of(List<Term> lines, @Nullable String campaign) {
        String currency = currencyOf(lines);
        Map<Clause, Term> sources = new EnumMap<>(Clause.class);
        Set<Clause> ofParty = EnumSet.of(Clause.MONTHLY_FEE);
        for (int index = 0; index < lines.size(); index++) {
            Term line = lines.get(index);
            boolean hasPrice = !Collections.disjoint(sources.keySet(), Clause.PRICES);
            String itsCurrency = currencyOf(lines.subList(index, lines.size()));
            for (Clause clause : line.clauses().keySet()) {
                // A party's minimum and caps cover its campaigns, so those need their currency too.
                boolean applies = (Clause.PRICES.contains(clause) || Objects.equals(line.campaign(), campaign))
                        ? !(hasPrice && Clause.PRICES.contains(clause)) && sources.putIfAbsent(clause, line) == null
                        : ofParty.add(clause);
                if (applies && !clause.isFraction() && !itsCurrency.equals(currency)) {
                    throw new IllegalArgumentException(lines.get(0).inWords() + " is in " + currency
                            + ", but would take a " + clause + " in " + itsCurrency + " from " + line.inWords()
                            + "; give the party one of its own, or the same currency");
                }
            }
        }
        return new Agreement(
                currency,
                sources,
                lines.stream().anyMatch(line -> line.campaign() != null),
                first(lines, Term::attributionWindow) != null);
    }

    private static String currencyOf(List<Term> lines) {
        return requireNonNullElse(first(lines, Term::currency), "USD");
    }

    static <T> @Nullable T first(List<Term> lines, Function<Term, @Nullable T> cell) {
        return lines.stream().map(cell).filter(Objects::nonNull).findFirst().orElse(null);
    }

    public @Nullable BigDecimal get(Clause clause) {
        Term line = sources.get(clause);
        return line == null ? null : line.clauses().get(clause);
    }

    /** What spend is multiplied by. Null if it is not passed on. */
    public @Nullable BigDecimal spendFactor() {
        BigDecimal markup = get(Clause.MARKUP);
        BigDecimal margin = get(Clause.MARGIN);
        if (markup != null) {
            return BigDecimal.ONE.add(markup);
        } else if (margin != null) {
            return BigDecimal.ONE.divide(BigDecimal.ONE.subtract(margin), MathContext.DECIMAL128);
        }
        return Collections.disjoint(sources.keySet(), Clause.PRICES) ? BigDecimal.ONE : get(Clause.SHARE);
    }

    boolean onlyPassesSpendOn() {
        BigDecimal factor = spendFactor();
        return Clause.OF_SPEND.containsAll(sources.keySet()) && factor != null && factor.compareTo(BigDecimal.ONE) == 0;
    }
}
