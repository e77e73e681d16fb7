package io.bidlake.books.invoices;

import io.bidlake.books.charges.Item;
import io.bidlake.books.charges.Line;
import io.bidlake.settings.CurrencyCodes;
import io.bidlake.settings.Party;
import io.bidlake.settings.PartyType;
import io.bidlake.settings.Unbillable;
import io.bidlake.settings.terms.Address;
import io.bidlake.settings.terms.PartyDetails;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** Builds an invoice of March 2030. A test changes the fields that matter to it, and then adds lines. */
final class Examples {
    Party party = new Party(PartyType.ADVERTISER, "shoes");
    Address issuer = new Address("Example Media GmbH", "Beispielstraße 1", "Berlin", "10115", "DE", "DE123456789");
    Address recipient = new Address("Example Shoes AG", "Musterweg 2", "Hamburg", "20095", "DE", "DE987654321");
    long number = 12;
    String currency = "EUR";
    String taxRate = "0.19";
    String taxNote;
    String paymentDetails = "Example Bank\nIBAN DE00 0000 0000 0000 0000 00";
    final List<InvoiceContent.NotBilled> notBilled = new ArrayList<>();
    private final List<Line> lines = new ArrayList<>();

    Examples publisher() {
        party = new Party(PartyType.PUBLISHER, "news");
        return this;
    }

    Examples named(String name) {
        recipient = new Address(
                name,
                recipient.street(),
                recipient.city(),
                recipient.postcode(),
                recipient.country(),
                recipient.taxId());
        return this;
    }

    Examples line(Item item, String campaign, String quantity, String price) {
        return line("2030-03", item, campaign, quantity, price, null);
    }

    /** Its amounts in dollars and unbillable, 777.77, must show nowhere. */
    Examples line(String forPeriod, Item item, String campaign, String quantity, String price, String note) {
        BigDecimal secret = new BigDecimal("777.77");
        lines.add(new Line(
                "2030-03",
                party.type(),
                party.id(),
                campaign,
                forPeriod.equals("2030-03") ? Line.Kind.CHARGE : Line.Kind.ADJUSTMENT,
                forPeriod,
                0,
                0,
                0,
                secret,
                CurrencyCodes.inMinorUnits(new BigDecimal(quantity).multiply(new BigDecimal(price)), currency),
                currency,
                Map.of(Unbillable.BOT, secret),
                item,
                new BigDecimal(quantity),
                new BigDecimal(price),
                note));
        return this;
    }

    /** 5,000.00 + 1,284.00 + 250.00 - 4.80 = 6,529.20, or the opposite with a sign of "-". */
    Examples usualLines(String sign) {
        notBilled.add(new InvoiceContent.NotBilled(Unbillable.BOT, 12, 3, 0, 0));
        return line(Item.IMPRESSIONS, "spring-sale", sign + "1250000", "0.004")
                .line(Item.CLICKS, "trail-running", sign + "3210", "0.40")
                .line(Item.FEE, null, sign + "1", "250")
                .line("2030-02", Item.CLICKS, "winter-boots", sign.isEmpty() ? "-12" : "12", "0.40", null);
    }

    InvoiceContent content() {
        PartyDetails details = new PartyDetails(
                new PartyDetails.Details(issuer, null, null, null, null),
                Map.of(
                        party,
                        new PartyDetails.Details(recipient, new BigDecimal(taxRate), 30, taxNote, paymentDetails)));
        BigDecimal net = lines.stream().map(Line::amount).reduce(BigDecimal.ZERO, BigDecimal::add);
        return new InvoiceContent(
                Invoice.of(number, "2030-03", party, net, currency, details, LocalDate.of(2030, 4, 3)),
                lines,
                notBilled);
    }

    InvoiceFormat.Document as(InvoiceFormat format) {
        return format.documents(List.of(content()), XeroAccounts.USUAL).get(0);
    }
}
