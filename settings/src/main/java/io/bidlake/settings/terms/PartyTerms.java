package io.bidlake.settings.terms;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.bidlake.settings.Party;
import io.bidlake.settings.PartyType;
import java.time.Duration;
import java.time.LocalDate;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.NavigableSet;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What {@code terms.csv} says. A line holds from its date until the next one of its party and campaign. */
public final class PartyTerms {
    public static final PartyTerms NONE = new PartyTerms(List.of());

    /** The id of the party whose lines fill the gaps of all others. */
    static final String ANY = "*";

    /** The lines of one party: by campaign, with null for its own, and then by date. */
    private final Map<Party, Map<@Nullable String, NavigableMap<LocalDate, Term>>> lines = new LinkedHashMap<>();

    private final List<Term> all;
    private final Optional<Duration> longestWindow;
    private final Set<Clause> used = EnumSet.noneOf(Clause.class);

    private PartyTerms(List<Term> all) {
        this.all = all;
        this.longestWindow = all.stream()
                .map(Term::attributionWindow)
                .filter(Objects::nonNull)
                .max(Comparator.naturalOrder());
        all.forEach(term -> used.addAll(term.clauses().keySet()));
        all.forEach(term -> lines.computeIfAbsent(term.party(), unused -> new HashMap<>(2))
                .computeIfAbsent(term.campaign(), unused -> new TreeMap<>())
                .put(term.from(), term));
    }

    /** Throws {@link IllegalArgumentException} with what is wrong. */
    public static PartyTerms parse(String csv) {
        PartyTerms terms = new PartyTerms(TermsFile.read(csv));
        Set<List<?>> forms = new HashSet<>();
        terms.lines.forEach((party, byCampaign) -> {
            // Parties whose lines differ only in their numbers fail alike, and * may have many campaigns.
            List<?> form = byCampaign.values().stream()
                    .flatMap(history -> history.values().stream())
                    .map(term -> Arrays.asList(
                            party.type(),
                            party.id().equals(ANY),
                            term.campaign(),
                            term.from(),
                            term.currency(),
                            term.clauses().keySet()))
                    .toList();
            if (forms.add(form)) {
                terms.agreementsOf(party).forEach(Objects::requireNonNull);
            }
        });
        return terms;
    }

    private NavigableMap<LocalDate, Term> linesOf(Party party, @Nullable String campaign) {
        return lines.getOrDefault(party, Collections.emptyMap())
                .getOrDefault(campaign, Collections.emptyNavigableMap());
    }

    /** The most particular first. */
    private Stream<NavigableMap<LocalDate, Term>> histories(Party party, @Nullable String campaign) {
        return Stream.of(party, new Party(party.type(), ANY))
                .flatMap(each -> campaign == null
                        ? Stream.of(linesOf(each, null))
                        : Stream.of(linesOf(each, campaign), linesOf(each, null)));
    }

    private List<Term> inForce(Party party, @Nullable String campaign, LocalDate date) {
        return histories(party, campaign)
                .map(history -> history.floorEntry(date))
                .filter(Objects::nonNull)
                .map(Map.Entry::getValue)
                .toList();
    }

    /** Without a campaign, the party's own. Throws {@link IllegalArgumentException} if the lines do not go together. */
    public Agreement on(Party party, @Nullable String campaign, LocalDate date) {
        return Agreement.of(inForce(party, campaign, date), campaign);
    }

    /** The dates on which that may change. */
    public NavigableSet<LocalDate> changes(Party party, @Nullable String campaign) {
        return histories(party, campaign)
                .flatMap(history -> history.keySet().stream())
                .collect(Collectors.toCollection(TreeSet::new));
    }

    /** Whether a line that names the party, and the campaign if one is given, holds by then. */
    public boolean names(Party party, @Nullable String campaign, LocalDate date) {
        return lines.getOrDefault(party, Collections.emptyMap()).entrySet().stream()
                .anyMatch(history -> (campaign == null || campaign.equals(history.getKey()))
                        && !history.getValue().firstKey().isAfter(date));
    }

    /** Its own, or those for all. */
    public boolean hasLinesFor(Party party) {
        return lines.containsKey(party) || lines.containsKey(new Party(party.type(), ANY));
    }

    /** Those that its own lines name. */
    public List<String> campaignsOf(Party party) {
        return lines.getOrDefault(party, Collections.emptyMap()).keySet().stream()
                .filter(Objects::nonNull)
                .toList();
    }

    /** Those that lines name. */
    public List<Party> parties() {
        return lines.keySet().stream().filter(party -> !party.id().equals(ANY)).toList();
    }

    /** Whether the party's terms ever do more than pass spend on, so that spend would tell it the margin. */
    public boolean hideCostFrom(Party party) {
        return !agreementsOf(party).allMatch(Agreement::onlyPassesSpendOn);
    }

    /** Of all dates and campaigns. */
    private Stream<Agreement> agreementsOf(Party party) {
        return Stream.of(
                        Collections.<@Nullable String>singletonList(null),
                        campaignsOf(party),
                        campaignsOf(new Party(party.type(), ANY)))
                .flatMap(List::stream)
                .flatMap(campaign -> changes(party, campaign).stream().map(date -> on(party, campaign, date)));
    }

    /** For a click of that date. Null if no line says. */
    public @Nullable Duration attributionWindow(String advertiser, @Nullable String campaign, LocalDate date) {
        return Agreement.first(
                inForce(new Party(PartyType.ADVERTISER, advertiser), campaign, date), Term::attributionWindow);
    }

    /** Of those that lines name. */
    public Optional<Duration> longestWindow() {
        return longestWindow;
    }

    /** A text that changes whenever any click's attribution window may have. It is empty if no line names one. */
    public String windowsFingerprint() {
        List<String> windows = lines.values().stream()
                .flatMap(byCampaign -> byCampaign.values().stream())
                .filter(history -> history.values().stream().anyMatch(term -> term.attributionWindow() != null))
                .flatMap(history -> history.values().stream())
                .map(term -> term.inWords() + " " + term.attributionWindow())
                .sorted()
                .toList();
        return windows.isEmpty()
                ? ""
                : " " + UUID.nameUUIDFromBytes(windows.toString().getBytes(UTF_8));
    }

    /** In the file's order. */
    public List<Term> all() {
        return all;
    }

    /** Whether any line has a price for tracking events. */
    public boolean chargesViews() {
        return anyHas(Clause.VCPM) || anyHas(Clause.CPCV);
    }

    public boolean anyHas(Clause clause) {
        return used.contains(clause);
    }

    public boolean hasMonthlyClauses() {
        return !Clause.PRICES.containsAll(used);
    }
}
