package io.bidlake.books.invoices;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import io.bidlake.settings.CurrencyCodes;
import io.bidlake.settings.Party;
import io.bidlake.settings.PartyType;
import io.bidlake.settings.terms.Address;
import io.bidlake.settings.terms.PartyDetails;
import java.math.BigDecimal;
import java.time.LocalDate;
import org.jspecify.annotations.Nullable;

/**
 * A row of {@code db.invoices}: a document as it was issued. Its amounts have the signs of its statement, and the
 * currency's minor unit.
 *
 * @param taxNote what the law wants said beside the tax
 * @param paymentDetails how the seller is paid: the issuer by an advertiser, or a publisher by the issuer
 */
public record Invoice(
        long number,
        String period,
        PartyType partyType,
        String partyId,
        Kind kind,
        LocalDate issuedOn,
        LocalDate dueOn,
        BigDecimal net,
        BigDecimal taxRate,
        BigDecimal tax,
        BigDecimal total,
        String currency,
        @JsonUnwrapped Address recipient,
        @JsonUnwrapped(prefix = "issuer_") Address issuer,
        @Nullable String taxNote,
        @Nullable String paymentDetails) {
    /** Tables store these names. */
    public enum Kind {
        INVOICE,
        /** For an advertiser, with a negative total. */
        CREDIT_NOTE,
        /** For a publisher, whatever the sign. */
        REMITTANCE_ADVICE
    }

    public Invoice {
        net = CurrencyCodes.inMinorUnits(net, currency);
        tax = CurrencyCodes.inMinorUnits(tax, currency);
        total = CurrencyCodes.inMinorUnits(total, currency);
    }

    /** For a party that the details have. */
    public static Invoice of(
            long number,
            String period,
            Party party,
            BigDecimal net,
            String currency,
            PartyDetails details,
            LocalDate today) {
        BigDecimal tax = CurrencyCodes.inMinorUnits(net.multiply(details.taxRate(party)), currency);
        return new Invoice(
                number,
                period,
                party.type(),
                party.id(),
                party.type() == PartyType.PUBLISHER
                        ? Kind.REMITTANCE_ADVICE
                        : net.signum() < 0 ? Kind.CREDIT_NOTE : Kind.INVOICE,
                today,
                today.plusDays(details.paymentDays(party)),
                net,
                details.taxRate(party),
                tax,
                net.add(tax),
                currency,
                details.of(party).address(),
                details.issuer().address(),
                details.taxNote(party),
                details.paymentDetails(party));
    }

    public Party party() {
        return new Party(partyType, partyId);
    }
}
