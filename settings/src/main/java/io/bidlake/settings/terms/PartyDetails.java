package io.bidlake.settings.terms;

import static io.bidlake.settings.JsonFiles.check;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.bidlake.settings.JsonFiles;
import io.bidlake.settings.Party;
import io.bidlake.settings.PartyType;
import io.bidlake.settings.csv.SmallTable;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What {@code parties.csv} says: who issues the invoices, and who gets them. */
public record PartyDetails(Details issuer, Map<Party, Details> parties) {
    private static final List<String> REQUIRED = List.of("party_type", "party_id", "name", "country");
    private static final List<String> OPTIONAL =
            List.of("street", "city", "postcode", "tax_id", "tax_rate", "payment_days", "tax_note", "payment_details");

    private static final int USUAL_PAYMENT_DAYS = 30;
    private static final int RATE_PLACES = 6;

    /** Each country's two letters, by those, by its three, and by its name in English. */
    private static final Map<String, String> COUNTRIES = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);

    static {
        for (String code : Locale.getISOCountries()) {
            Locale country = new Locale.Builder().setRegion(code).build();
            Stream.of(code, country.getISO3Country(), country.getDisplayCountry(Locale.ENGLISH))
                    .forEach(name -> COUNTRIES.put(name, code));
        }
        COUNTRIES.put("UK", "GB");
    }

    /**
     * A line of the file.
     *
     * @param taxNote what the law wants said beside the tax, such as that it is reverse-charged
     * @param paymentDetails how to pay it
     */
    public record Details(
            Address address,
            @Nullable BigDecimal taxRate,
            @Nullable Integer paymentDays,
            @Nullable String taxNote,
            @Nullable String paymentDetails) {}

    /** Throws {@link IllegalArgumentException} with what is wrong. */
    public static PartyDetails parse(String csv) {
        List<Details> issuers = new ArrayList<>();
        Map<Party, Details> parties = new LinkedHashMap<>();
        SmallTable.read(csv, REQUIRED, OPTIONAL, other -> other.startsWith("note"), "tax_rate"::equals, line -> {
            Details details = details(line);
            if (line.text(0).equalsIgnoreCase("ISSUER")) {
                check(issuers.isEmpty() || issuers.contains(details), "there is an ISSUER already");
                issuers.add(details);
            } else {
                Party party = new Party(
                        JsonFiles.at("but for the ISSUER", () -> PartyType.parse(line.text(0))), line.text(1));
                check(!party.id().equals(PartyTerms.ANY), "each party needs a line of its own");
                Details earlier = parties.put(party, details);
                check(earlier == null || earlier.equals(details), party + " has other details already");
            }
        });
        check(!issuers.isEmpty(), "it needs a line for your own company, with the party_type ISSUER");
        PartyDetails all = new PartyDetails(issuers.get(0), parties);
        parties.keySet()
                .forEach(party -> check(
                        all.taxRate(party).signum() == 0
                                || all.seller(party).address().taxId() != null,
                        party + " has a tax_rate, so " + (party.type() == PartyType.ADVERTISER ? "the ISSUER" : "it")
                                + " needs a tax_id"));
        return all;
    }

    private static Details details(SmallTable.Line line) {
        String country = COUNTRIES.get(line.text(3));
        if (country == null) {
            throw new IllegalArgumentException("country must be a code of ISO 3166-1 such as DE, not " + line.text(3));
        }
        BigDecimal rate = line.isEmpty(8) ? null : line.fraction(8).stripTrailingZeros();
        check(
                rate == null || (rate.compareTo(BigDecimal.ONE) < 0 && rate.scale() <= RATE_PLACES),
                "tax_rate must be such as 19% or 0.19");
        check(
                line.isEmpty(9) || line.text(9).matches("\\d{1,3}([.,]0{1,2})?"),
                "payment_days must be a whole number below 1000");
        check(
                line.isEmpty(7) || !line.text(7).matches("[\\d.,]+[eE]\\+\\d+"),
                "a spreadsheet has rounded the tax_id; format its column as text, and enter it again");
        return new Details(
                new Address(
                        line.text(2), line.optional(4), line.optional(5), line.optional(6), country, line.optional(7)),
                rate,
                line.isEmpty(9) ? null : Integer.valueOf(line.text(9).replaceFirst("[.,].*", "")),
                line.optional(10),
                line.optional(11));
    }

    /** For a party that it has. */
    public Details of(Party party) {
        return requireNonNull(parties.get(party));
    }

    /** The one who is paid. */
    public Details seller(Party party) {
        return party.type() == PartyType.ADVERTISER ? issuer : of(party);
    }

    /** The party's own, or else the seller's. */
    public BigDecimal taxRate(Party party) {
        return requireNonNullElse(
                of(party).taxRate(), requireNonNullElse(seller(party).taxRate(), BigDecimal.ZERO));
    }

    public @Nullable String taxNote(Party party) {
        return of(party).taxNote() != null ? of(party).taxNote() : seller(party).taxNote();
    }

    /** An advertiser's own line may have what it alone is to pay to. */
    public @Nullable String paymentDetails(Party party) {
        return of(party).paymentDetails() != null
                ? of(party).paymentDetails()
                : seller(party).paymentDetails();
    }

    public int paymentDays(Party party) {
        return requireNonNullElse(
                of(party).paymentDays(), requireNonNullElse(issuer.paymentDays(), USUAL_PAYMENT_DAYS));
    }
}
