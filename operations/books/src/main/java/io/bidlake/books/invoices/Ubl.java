package io.bidlake.books.invoices;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import io.bidlake.books.charges.Line;
import io.bidlake.settings.PartyType;
import io.bidlake.settings.terms.Address;
import java.io.StringWriter;
import java.math.BigDecimal;
import java.time.YearMonth;
import java.util.List;
import javax.xml.stream.XMLOutputFactory;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamWriter;
import org.jspecify.annotations.Nullable;

/** An invoice as UBL 2.1 under EN 16931. UBL's schema fixes the order of the elements. */
final class Ubl {
    private static final String NAMESPACE = "urn:oasis:names:specification:ubl:schema:xsd:";

    private final XMLStreamWriter xml;
    private final InvoiceContent content;
    private final Invoice invoice;
    private final boolean isCredit;
    private final boolean isSelfBilled;
    private final Address seller;
    private final Address buyer;
    private final TaxCategory category;
    private int depth;

    private Ubl(InvoiceContent content, XMLStreamWriter xml) {
        this.xml = xml;
        this.content = content;
        this.invoice = content.invoice();
        this.isCredit = invoice.total().signum() < 0;
        this.isSelfBilled = invoice.partyType() == PartyType.PUBLISHER;
        this.seller = isSelfBilled ? invoice.recipient() : invoice.issuer();
        this.buyer = isSelfBilled ? invoice.issuer() : invoice.recipient();
        this.category = TaxCategory.of(invoice, seller, buyer);
    }

    static byte[] of(InvoiceContent content) {
        Wording.checkTwoDecimals(content.invoice(), "UBL under EN 16931");
        StringWriter text = new StringWriter();
        try {
            new Ubl(content, XMLOutputFactory.newDefaultFactory().createXMLStreamWriter(text)).document();
        } catch (XMLStreamException e) {
            throw new IllegalStateException(e);
        }
        return (text + "\n").getBytes(UTF_8);
    }

    private void document() throws XMLStreamException {
        String root = isCredit ? "CreditNote" : "Invoice";
        xml.writeStartDocument("UTF-8", "1.0");
        start(root);
        xml.writeDefaultNamespace(NAMESPACE + root + "-2");
        xml.writeNamespace("cac", NAMESPACE + "CommonAggregateComponents-2");
        xml.writeNamespace("cbc", NAMESPACE + "CommonBasicComponents-2");
        depth++;
        value("CustomizationID", "urn:cen.eu:en16931:2017");
        value("ID", invoice.number());
        value("IssueDate", invoice.issuedOn());
        value("DueDate", isCredit ? null : invoice.dueOn());
        value(root + "TypeCode", isSelfBilled ? (isCredit ? "261" : "389") : (isCredit ? "381" : "380"));
        // TXD marks a note about tax. Without a mark, a # in the user's text could be taken for one.
        value("Note", invoice.taxNote() == null ? null : "#TXD#" + invoice.taxNote());
        List<String> notBilled = Wording.notBilled(content);
        value("Note", notBilled.isEmpty() ? null : "Not billed: " + String.join("; ", notBilled) + ".");
        value("DocumentCurrencyCode", invoice.currency());
        period(invoice.period());
        party(true);
        party(false);
        open("PaymentTerms");
        value(
                "Note",
                Wording.payment(invoice)
                        + (Wording.showsPaymentDetails(invoice) ? "\n" + invoice.paymentDetails() : ""));
        close();
        totals();
        for (int index = 0; index < content.lines().size(); index++) {
            open(root + "Line");
            value("ID", index + 1);
            line(content.lines().get(index));
            close();
        }
        close();
        xml.close();
    }

    private void period(String period) throws XMLStreamException {
        open("InvoicePeriod");
        value("StartDate", YearMonth.parse(period).atDay(1));
        value("EndDate", YearMonth.parse(period).atEndOfMonth());
        close();
    }

    private void party(boolean isSeller) throws XMLStreamException {
        Address party = isSeller ? seller : buyer;
        // An invoice outside the scope of VAT may name no VAT number.
        String vatNumber = category == TaxCategory.OUTSIDE_SCOPE ? null : TaxCategory.vatNumber(party);
        open(isSeller ? "AccountingSupplierParty" : "AccountingCustomerParty");
        open("Party");
        boolean isRecipient = isSeller == isSelfBilled;
        // A seller needs some identifier, and an issuer may have only its name.
        if (isRecipient || (isSeller && vatNumber == null)) {
            open("PartyIdentification");
            value("ID", isRecipient ? invoice.partyId() : requireNonNullElse(party.taxId(), party.name()));
            close();
        }
        open("PostalAddress");
        String[] street = requireNonNullElse(party.street(), "").split("\\R+", 2);
        value("StreetName", party.street() == null ? null : street[0]);
        value("AdditionalStreetName", street.length < 2 ? null : street[1].replaceAll("\\R+", ", "));
        value("CityName", party.city());
        value("PostalZone", party.postcode());
        open("Country");
        value("IdentificationCode", party.country());
        close();
        close();
        // Only a seller has a place for a tax id that is no VAT number. A buyer's goes as its registration.
        boolean hasTaxScheme = vatNumber != null || (isSeller && party.taxId() != null);
        if (hasTaxScheme) {
            open("PartyTaxScheme");
            value("CompanyID", vatNumber != null ? vatNumber : party.taxId());
            taxScheme(vatNumber != null ? "VAT" : "TAX");
            close();
        }
        open("PartyLegalEntity");
        value("RegistrationName", party.name());
        value("CompanyID", hasTaxScheme ? null : party.taxId());
        close();
        close();
        close();
    }

    private void totals() throws XMLStreamException {
        open("TaxTotal");
        amount("TaxAmount", invoice.tax());
        open("TaxSubtotal");
        amount("TaxableAmount", invoice.net());
        amount("TaxAmount", invoice.tax());
        taxCategory(
                "TaxCategory",
                switch (category) {
                    case STANDARD, ZERO_RATED -> null;
                    case REVERSE_CHARGE, EXEMPT -> invoice.taxNote();
                    case OUTSIDE_SCOPE -> requireNonNullElse(invoice.taxNote(), "Not subject to VAT");
                });
        close();
        close();
        open("LegalMonetaryTotal");
        amount("LineExtensionAmount", invoice.net());
        amount("TaxExclusiveAmount", invoice.net());
        amount("TaxInclusiveAmount", invoice.total());
        amount("PayableAmount", invoice.total());
        close();
    }

    private void line(Line line) throws XMLStreamException {
        // C62 is the unit "one".
        number(isCredit ? "CreditedQuantity" : "InvoicedQuantity", "unitCode", "C62", signed(line.quantity()));
        amount("LineExtensionAmount", line.amount());
        open("Item");
        value("Description", line.campaignId() == null ? null : "Campaign " + line.campaignId());
        value("Name", Wording.description(line));
        taxCategory("ClassifiedTaxCategory", null);
        close();
        open("Price");
        number("PriceAmount", "currencyID", invoice.currency(), line.unitPrice());
        close();
    }

    private void taxCategory(String name, @Nullable String reason) throws XMLStreamException {
        open(name);
        value("ID", category.code);
        value("Percent", category == TaxCategory.OUTSIDE_SCOPE ? null : Wording.percent(invoice.taxRate()));
        value("TaxExemptionReason", reason);
        taxScheme("VAT");
        close();
    }

    private void taxScheme(String id) throws XMLStreamException {
        open("TaxScheme");
        value("ID", id);
        close();
    }

    /** What a credit note credits is positive. */
    private BigDecimal signed(BigDecimal number) {
        return isCredit ? number.negate() : number;
    }

    private void amount(String name, BigDecimal amount) throws XMLStreamException {
        number(name, "currencyID", invoice.currency(), signed(amount));
    }

    private void number(String name, String attribute, String unit, BigDecimal number) throws XMLStreamException {
        start("cbc:" + name);
        xml.writeAttribute(attribute, unit);
        xml.writeCharacters(number.toPlainString());
        xml.writeEndElement();
    }

    /** Writes nothing for null. */
    private void value(String name, @Nullable Object value) throws XMLStreamException {
        if (value != null) {
            start("cbc:" + name);
            xml.writeCharacters(Wording.clean(value.toString()));
            xml.writeEndElement();
        }
    }

    private void open(String name) throws XMLStreamException {
        start("cac:" + name);
        depth++;
    }

    private void close() throws XMLStreamException {
        depth--;
        xml.writeCharacters("\n" + "  ".repeat(depth));
        xml.writeEndElement();
    }

    private void start(String name) throws XMLStreamException {
        xml.writeCharacters("\n" + "  ".repeat(depth));
        xml.writeStartElement(name);
    }
}
