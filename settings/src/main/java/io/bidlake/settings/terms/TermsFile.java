package io.bidlake.settings.terms;

import static io.bidlake.settings.JsonFiles.check;

import io.bidlake.settings.CurrencyCodes;
import io.bidlake.settings.Durations;
import io.bidlake.settings.JsonFiles;
import io.bidlake.settings.Party;
import io.bidlake.settings.PartyType;
import io.bidlake.settings.csv.SmallTable;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Reads the lines of {@code terms.csv}. */
final class TermsFile {
    private static final List<String> REQUIRED = List.of("from_date", "party_type", "party_id");
    private static final List<String> CLAUSES =
            Stream.of(Clause.values()).map(Clause::toString).toList();
    private static final List<String> OPTIONAL = Stream.concat(
                    Stream.of("currency", "campaign_id", "attribution_window"), CLAUSES.stream())
            .toList();

    private static final int PLACES = 6;
    private static final int WHOLE_DIGITS = 12;
    private static final Duration LONGEST_WINDOW = Duration.ofDays(90);

    private TermsFile() {}

    static List<Term> read(String csv) {
        Map<List<?>, Term> terms = new LinkedHashMap<>();
        SmallTable.read(csv, REQUIRED, OPTIONAL, other -> other.startsWith("note"), CLAUSES::contains, line -> {
            Party party = new Party(PartyType.parse(line.text(1)), line.text(2));
            Term term = new Term(
                    party,
                    line.optional(4),
                    line.date(0),
                    line.isEmpty(3) ? null : CurrencyCodes.parse(line.text(3)),
                    clauses(line, party.type()),
                    line.isEmpty(5) ? null : window(line.text(5), party.type()));
            check(!PartyTerms.ANY.equals(term.campaign()), "for all campaigns, leave campaign_id empty");
            Term earlier = terms.put(Arrays.asList(party, term.campaign(), term.from()), term);
            check(earlier == null || earlier.equals(term), party.id() + " has other terms from that date already");
        });
        return List.copyOf(terms.values());
    }

    private static Map<Clause, BigDecimal> clauses(SmallTable.Line line, PartyType type) {
        Map<Clause, BigDecimal> clauses = new EnumMap<>(Clause.class);
        for (Clause clause : Clause.values()) {
            int column = line.columns().indexOf(clause.toString());
            if (!line.isEmpty(column)) {
                BigDecimal number =
                        (clause.isFraction() ? line.fraction(column) : line.amount(column)).stripTrailingZeros();
                check(number.scale() <= PLACES, clause + " can have " + PLACES + " decimal places");
                check(
                        number.precision() - number.scale() <= WHOLE_DIGITS,
                        clause + " can have " + WHOLE_DIGITS + " digits before the point");
                check(
                        !clause.isFraction() || clause == Clause.MARKUP || number.compareTo(BigDecimal.ONE) <= 0,
                        clause + " can be 100% at most");
                clauses.put(clause, number);
            }
        }
        boolean isAdvertiser = type == PartyType.ADVERTISER;
        check(
                clauses.getOrDefault(Clause.MARGIN, BigDecimal.ZERO).compareTo(BigDecimal.ONE) < 0,
                "margin must be below 100%");
        check(
                !isAdvertiser
                        || clauses.getOrDefault(Clause.SHARE, BigDecimal.ONE).compareTo(BigDecimal.ONE) == 0,
                "an advertiser has a markup or a margin, so leave its share empty");
        check(
                isAdvertiser || !(clauses.containsKey(Clause.MARKUP) || clauses.containsKey(Clause.MARGIN)),
                "a publisher has a share, so leave its markup and margin empty");
        check(
                Clause.OF_SPEND.stream().filter(clauses::containsKey).count() < 2,
                "give only one of share, markup and margin");
        BigDecimal cap = clauses.get(Clause.MONTHLY_CAP);
        check(
                cap == null || cap.compareTo(clauses.getOrDefault(Clause.MONTHLY_MINIMUM, cap)) >= 0,
                "monthly_minimum is above monthly_cap");
        return clauses;
    }

    private static Duration window(String text, PartyType type) {
        check(
                type == PartyType.ADVERTISER,
                "attribution_window is the advertiser's to set, so leave a publisher's empty");
        Duration window = JsonFiles.at("attribution_window", () -> Durations.parse(text));
        check(window.compareTo(LONGEST_WINDOW) <= 0, "attribution_window can be 90d at most");
        return window;
    }
}
