package io.bidlake.settings;

import static java.util.Objects.requireNonNullElse;

import io.bidlake.settings.csv.SmallTable;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What {@code terms.csv} says: each party's currency and each publisher's share, from a date until the party's next. */
public record PartyTerms(List<Term> all) {
    public static final PartyTerms NONE = new PartyTerms(List.of());

    /** They go into one SQL statement, which Trino takes up to a million characters of. */
    private static final int MAX_CHARACTERS = 400_000;

    private static final int CHARACTERS_BESIDE_ID = 60;
    private static final int SHARE_PLACES = 6;
    private static final LocalDate FOR_EVER = LocalDate.of(9999, 12, 31);

    /** What is null comes from the terms of the party {@code *}. It holds before the date {@code until}. */
    public record Term(
            PartyType type,
            String party,
            LocalDate from,
            LocalDate until,
            @Nullable String currency,
            @Nullable BigDecimal share) {}

    /** Throws {@link IllegalArgumentException} with what is wrong. */
    public static PartyTerms parse(String csv) {
        Map<List<?>, NavigableMap<LocalDate, Term>> byParty = new LinkedHashMap<>();
        SmallTable.read(
                csv,
                List.of("from_date", "party_type", "party_id", "currency", "share"),
                other -> other.startsWith("note"),
                line -> {
                    PartyType type = type(line.text(1));
                    Term term = new Term(
                            type,
                            line.text(2),
                            line.date(0),
                            FOR_EVER,
                            line.isEmpty(3) ? null : CurrencyCodes.parse(line.text(3)),
                            share(line, type));
                    Term earlier = byParty.computeIfAbsent(List.of(type, term.party()), unused -> new TreeMap<>())
                            .put(term.from(), term);
                    if (earlier != null && !earlier.equals(term)) {
                        throw new IllegalArgumentException(term.party() + " has other terms from that date already");
                    }
                });
        List<Term> all = new ArrayList<>();
        byParty.values()
                .forEach(terms -> terms.forEach((from, term) -> all.add(new Term(
                        term.type(),
                        term.party(),
                        from,
                        requireNonNullElse(terms.higherKey(from), FOR_EVER),
                        term.currency(),
                        term.share()))));
        if (all.stream()
                        .mapToLong(term -> term.party().length() + CHARACTERS_BESIDE_ID)
                        .sum()
                > MAX_CHARACTERS) {
            throw new IllegalArgumentException(
                    "its " + all.size() + " lines are too many; let * stand for the usual terms");
        }
        return new PartyTerms(all);
    }

    private static PartyType type(String text) {
        return Arrays.stream(PartyType.values())
                .filter(type -> type.name().equalsIgnoreCase(text))
                .findFirst()
                .orElseThrow(
                        () -> new IllegalArgumentException("party_type must be ADVERTISER or PUBLISHER, not " + text));
    }

    private static @Nullable BigDecimal share(SmallTable.Line line, PartyType type) {
        if (line.isEmpty(4)) {
            return null;
        }
        BigDecimal share = line.fraction(4).stripTrailingZeros();
        if (share.scale() > SHARE_PLACES) {
            throw new IllegalArgumentException("share can have " + SHARE_PLACES + " decimal places");
        } else if (type == PartyType.ADVERTISER && share.compareTo(BigDecimal.ONE) != 0) {
            throw new IllegalArgumentException("an advertiser owes all of its spend, so leave its share empty");
        }
        return share;
    }

    public Stream<String> currencies() {
        return all.stream().map(Term::currency).filter(Objects::nonNull).distinct();
    }
}
