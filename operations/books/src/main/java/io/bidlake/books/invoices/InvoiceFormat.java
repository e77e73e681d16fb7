package io.bidlake.books.invoices;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.bidlake.settings.CurrencyCodes;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Collectors;

/** The forms that invoices are written in. The same content always gives the same bytes. */
public enum InvoiceFormat {
    PDF("pdf"),
    HTML("html"),
    UBL("xml"),
    XERO("csv");

    private static final int LONGEST_ID = 60;

    /**
     * A file to write.
     *
     * @param bytes throws a {@link io.bidlake.services.Failure} if the format cannot hold the content
     */
    public record Document(String fileName, Supplier<byte[]> bytes) {}

    private final String extension;

    InvoiceFormat(String extension) {
        this.extension = extension;
    }

    /** One for each invoice of a month, except that Xero gets one for the sales and one for the bills. */
    public List<Document> documents(List<InvoiceContent> contents, XeroAccounts accounts) {
        Map<String, List<InvoiceContent>> byName = contents.stream()
                .collect(Collectors.groupingBy(
                        content -> name(content.invoice(), contents.size() == 1),
                        LinkedHashMap::new,
                        Collectors.toList()));
        return byName.entrySet().stream()
                .map(file -> new Document(file.getKey() + "." + extension, () -> bytes(file.getValue(), accounts)))
                .toList();
    }

    private byte[] bytes(List<InvoiceContent> contents, XeroAccounts accounts) {
        return switch (this) {
            case PDF -> InvoicePdf.of(contents.get(0));
            case HTML -> InvoicePage.of(contents.get(0)).getBytes(UTF_8);
            case UBL -> Ubl.of(contents.get(0));
            case XERO -> XeroFile.of(contents, accounts).getBytes(UTF_8);
        };
    }

    private String name(Invoice invoice, boolean isAlone) {
        // A lone invoice must not overwrite the month's file, and one that Xero cannot take must not stop the others.
        if (this == XERO && !isAlone && CurrencyCodes.placesOf(invoice.currency()) <= 2) {
            return (XeroFile.isBill(invoice) ? "xero-bills-" : "xero-sales-") + invoice.period();
        }
        // The number makes the name unique, so the id may lose whatever a file system could mind.
        String id = invoice.partyId()
                .substring(0, Math.min(LONGEST_ID, invoice.partyId().length()));
        return ((this == XERO ? "xero " : "") + Wording.titleAndNumber(invoice) + " " + id)
                .toLowerCase(Locale.ROOT)
                .replaceAll("[^a-z0-9_]+", "-")
                .replaceFirst("-$", "");
    }
}
