package io.bidlake.books.invoices;

import static java.util.Objects.requireNonNullElse;

import io.bidlake.books.charges.Line;
import io.bidlake.services.sql.Spreadsheets;
import io.bidlake.settings.CurrencyCodes;
import io.bidlake.settings.PartyType;
import io.bidlake.settings.terms.Address;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.commons.csv.CSVFormat;
import org.jspecify.annotations.Nullable;

/** Xero's import file, with a row for each line. Prices are without tax, and a negative total makes a credit note. */
final class XeroFile {
    private static final String CONTACT =
            "*ContactName,EmailAddress,POAddressLine1,POAddressLine2,POAddressLine3,POAddressLine4,POCity,PORegion,POPostalCode,POCountry,";
    private static final String TAX =
            "*AccountCode,*TaxType,TaxAmount,TrackingName1,TrackingOption1,TrackingName2,TrackingOption2,Currency";
    private static final String SALES = CONTACT
            + "*InvoiceNumber,Reference,*InvoiceDate,*DueDate,Total,InventoryItemCode,*Description,*Quantity,*UnitAmount,Discount,"
            + TAX + ",BrandingTheme";
    private static final String BILLS = CONTACT
            + "*InvoiceNumber,*InvoiceDate,*DueDate,Total,InventoryItemCode,Description,*Quantity,*UnitAmount," + TAX;

    private XeroFile() {}

    static boolean isBill(Invoice invoice) {
        return invoice.partyType() == PartyType.PUBLISHER;
    }

    /** For advertisers only, or for publishers only. */
    static String of(List<InvoiceContent> contents, XeroAccounts accounts) {
        String header = isBill(contents.get(0).invoice()) ? BILLS : SALES;
        String[] columns = header.replace("*", "").split(",", -1);
        StringBuilder csv = new StringBuilder(header).append("\r\n");
        for (InvoiceContent content : contents) {
            Invoice invoice = content.invoice();
            Wording.checkTwoDecimals(invoice, "Xero");
            Map<String, @Nullable Object> row = cellsOf(invoice, accounts);
            BigDecimal net = BigDecimal.ZERO;
            for (Line line : content.lines()) {
                // Xero adds up the lines' taxes. Rounding the running sum makes them add up to the invoice's.
                BigDecimal taxBefore = taxOn(net, invoice);
                net = net.add(line.amount());
                row.put("TaxAmount", taxOn(net, invoice).subtract(taxBefore));
                putLine(row, line);
                csv.append(CSVFormat.RFC4180.format(Arrays.stream(columns)
                                .map(row::get)
                                .map(cell ->
                                        Spreadsheets.cell(cell instanceof String text ? Wording.clean(text) : cell))
                                .toArray()))
                        .append("\r\n");
            }
        }
        return csv.toString();
    }

    private static BigDecimal taxOn(BigDecimal net, Invoice invoice) {
        return CurrencyCodes.inMinorUnits(net.multiply(invoice.taxRate()), invoice.currency());
    }

    private static Map<String, @Nullable Object> cellsOf(Invoice invoice, XeroAccounts accounts) {
        Map<String, @Nullable Object> row = new HashMap<>();
        Address contact = invoice.recipient();
        row.put("ContactName", contact.name().replaceAll("\\R", " "));
        String[] street = requireNonNullElse(contact.street(), "").split("\\R", 4);
        for (int line = 0; line < street.length; line++) {
            row.put("POAddressLine" + (line + 1), street[line]);
        }
        row.put("POCity", contact.city());
        row.put("POPostalCode", contact.postcode());
        row.put("POCountry", contact.country());
        row.put("InvoiceNumber", invoice.number());
        row.put("Reference", "Advertising in " + Wording.month(invoice.period()));
        row.put("InvoiceDate", invoice.issuedOn());
        row.put("DueDate", invoice.dueOn());
        row.put("Total", invoice.total());
        XeroAccounts.Account account = isBill(invoice) ? accounts.bills() : accounts.sales();
        row.put("AccountCode", account.code());
        row.put("TaxType", account.taxType(invoice.taxRate(), isBill(invoice) ? "Tax on Purchases" : "Tax on Sales"));
        row.put("Currency", invoice.currency());
        return row;
    }

    /** Xero rounds a price to two decimals and multiplies, so a line that would not survive that is one unit. */
    private static void putLine(Map<String, @Nullable Object> row, Line line) {
        boolean isExact = line.unitPrice().scale() <= 2
                && line.quantity().scale() <= 2
                && line.quantity().multiply(line.unitPrice()).compareTo(line.amount()) == 0;
        row.put(
                "Description",
                Wording.description(line)
                        + (line.campaignId() == null ? "" : ", campaign " + line.campaignId())
                        + (isExact
                                ? ""
                                : ": " + Wording.number(line.quantity()) + " x " + Wording.number(line.unitPrice())));
        BigDecimal price = line.amount().signum() < 0 ? line.unitPrice().negate() : line.unitPrice();
        row.put("Quantity", isExact ? line.quantity().abs() : BigDecimal.ONE);
        row.put("UnitAmount", isExact ? price : line.amount());
    }
}
