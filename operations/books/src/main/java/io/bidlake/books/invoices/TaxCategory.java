package io.bidlake.books.invoices;

import io.bidlake.settings.terms.Address;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** EN 16931's reasons for an invoice's rate of tax. */
enum TaxCategory {
    STANDARD("S"),
    REVERSE_CHARGE("AE"),
    EXEMPT("E"),
    ZERO_RATED("Z"),
    OUTSIDE_SCOPE("O");

    /** As the law words it in English, French, German, Dutch, Spanish and Italian. */
    private static final Pattern SAYS_REVERSE_CHARGE = Pattern.compile(
            "(?iu)reverse\\W?charg|autoliquidation|Steuerschuldnerschaft des|btw verlegd|inversión del sujeto|inversione contabile");

    private static final Pattern VAT_NUMBER = Pattern.compile("[A-Z]{2,4}\\d{7}");
    private static final Set<String> COUNTRIES = Set.of(Locale.getISOCountries());

    /** Greece and Northern Ireland. */
    private static final Set<String> OTHER_PREFIXES = Set.of("EL", "XI");

    final String code;

    TaxCategory(String code) {
        this.code = code;
    }

    static TaxCategory of(Invoice invoice, Address seller, Address buyer) {
        String note = invoice.taxNote();
        if (invoice.taxRate().signum() > 0) {
            return STANDARD;
        } else if (note != null
                && SAYS_REVERSE_CHARGE.matcher(note).find()
                && seller.taxId() != null
                && buyer.taxId() != null) {
            return REVERSE_CHARGE;
        } else if (vatNumber(seller) == null) {
            return OUTSIDE_SCOPE;
        }
        return note == null ? ZERO_RATED : EXEMPT;
    }

    /** Without its punctuation. Null unless the tax id starts with a country, as the standard wants of a VAT number. */
    static @Nullable String vatNumber(Address party) {
        String id = party.taxId() == null
                ? ""
                : party.taxId().toUpperCase(Locale.ROOT).replaceAll("[\\h.-]", "");
        String prefix = id.substring(0, Math.min(2, id.length()));
        boolean hasOtherCountry =
                VAT_NUMBER.matcher(id).lookingAt() && (COUNTRIES.contains(prefix) || OTHER_PREFIXES.contains(prefix));
        return prefix.equals(party.country()) || hasOtherCountry ? id : null;
    }
}
