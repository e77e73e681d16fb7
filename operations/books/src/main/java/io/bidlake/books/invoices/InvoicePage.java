package io.bidlake.books.invoices;

import static java.util.Objects.requireNonNullElse;

import io.bidlake.books.charges.Line;
import io.bidlake.settings.terms.Address;
import java.math.BigDecimal;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** An invoice as one HTML page that loads nothing. It is also XML, with tables for layout, as the PDF's renderer needs. */
final class InvoicePage {
    private static final String PAGE = """
            <!DOCTYPE html>
            <html lang="en">
            <head>
            <meta charset="utf-8"/>
            <meta name="viewport" content="width=device-width, initial-scale=1"/>
            <title>%1$s</title>
            <style>
              @page {
                size: A4; margin: 18mm 18mm 22mm;
                @bottom-left { content: "%1$s"; font: 8pt %2$s; color: #5b6675; }
                @bottom-right { content: "Page " counter(page) " of " counter(pages); font: 8pt %2$s; color: #5b6675; }
              }
              body { font: 9pt/1.45 %2$s; color: #1b2430; background: #fff; margin: 0; word-wrap: break-word; }
              @media screen { body { max-width: 174mm; margin: 3em auto; padding: 0 1em; } }
              table { width: 100%%; table-layout: fixed; border-spacing: 0; }
              td, th { padding: 0; text-align: left; vertical-align: top; }
              h1, p { margin: 0; }
              p, .lines td { white-space: pre-line; }
              h1 { font-size: 22pt; line-height: 1.25; font-weight: 600; color: #1d3f6e; }
              h2, th { font-size: 7.5pt; font-weight: 600; text-transform: uppercase; color: #5b6675; margin: 0 0 3pt; }
              .top { border-bottom: 2pt solid #1d3f6e; }
              .top td { padding-bottom: 10pt; vertical-align: bottom; }
              .issuer { font-size: 12pt; font-weight: 600; text-align: right; }
              .parties { margin: 20pt 0; }
              .parties td { padding-right: 18pt; }
              .name { font-size: 10.5pt; font-weight: 600; }
              .facts { background: #eff3f8; margin-bottom: 20pt; }
              .facts td { padding: 9pt 0 9pt 10pt; }
              .lines { -fs-table-paginate: paginate; }
              .lines tr, .totals, .note { page-break-inside: avoid; }
              .lines th { padding: 4pt 0 4pt 8pt; border-bottom: 1pt solid #1b2430; }
              .lines td { padding: 5pt 0 5pt 8pt; border-bottom: 0.5pt solid #d9dfe7; }
              .lines th:first-child, .lines td:first-child { padding-left: 0; }
              .campaign { width: 18%%; }
              .number { width: %4$dpt; text-align: right; }
              .totals { width: 48%%; margin: 8pt 0 14pt 52%%; }
              .totals td { padding: 3pt 0; }
              .totals .number { width: 58%%; }
              .total td { font-size: 11pt; font-weight: 600; color: #1d3f6e; border-top: 1pt solid #1b2430; padding-top: 6pt; }
              .note { margin-top: 12pt; }
            </style>
            </head>
            <body>
            %3$s</body>
            </html>
            """;

    private static final String FONTS = "'Open Sans', 'Noto Sans SC', sans-serif";

    /** Countries that write the postcode after the city. */
    private static final Set<String> CITY_FIRST =
            Set.of("AU", "CA", "GB", "IE", "IN", "JP", "KR", "NZ", "SG", "US", "ZA");

    private final InvoiceContent content;
    private final Invoice invoice;
    private final boolean isCredit;
    private final boolean isAdvice;

    private InvoicePage(InvoiceContent content) {
        this.content = content;
        this.invoice = content.invoice();
        this.isCredit = invoice.kind() == Invoice.Kind.CREDIT_NOTE;
        this.isAdvice = invoice.kind() == Invoice.Kind.REMITTANCE_ADVICE;
    }

    static String of(InvoiceContent content) {
        InvoicePage page = new InvoicePage(content);
        return PAGE.formatted(
                Wording.titleAndNumber(content.invoice()),
                FONTS,
                page.head() + page.lines() + page.totals() + page.notes(),
                page.numberWidth());
    }

    /** In points, so that no number is split over two lines. */
    private int numberWidth() {
        return content.lines().stream()
                .flatMap(line -> Stream.of(line.quantity(), line.unitPrice(), line.amount()))
                .mapToInt(number -> 5 * signed(number).length())
                .reduce(62, Math::max);
    }

    private String head() {
        String title =
                tag("td", "", text("h1", "", Wording.title(invoice)) + text("p", "", isAdvice ? "Self-billing" : null));
        String parties = party(isAdvice ? "Supplier" : isCredit ? "Credit to" : "Bill to", invoice.recipient())
                + party(isAdvice ? "Issued by the customer" : "From", invoice.issuer());
        String facts = fact("Number", String.valueOf(invoice.number()))
                + fact("Date of issue", Wording.day(invoice.issuedOn()))
                + fact("Advertising in", Wording.month(invoice.period()))
                + (isCredit ? "" : fact("Payment due", Wording.day(invoice.dueOn())));
        return tag(
                        "table",
                        "top",
                        tag(
                                "tr",
                                "",
                                title + text("td", "issuer", invoice.issuer().name())))
                + tag("table", "parties", tag("tr", "", parties))
                + tag("table", "facts", tag("tr", "", facts));
    }

    private static String party(String heading, Address party) {
        String town = (CITY_FIRST.contains(party.country())
                        ? Stream.of(party.city(), party.postcode())
                        : Stream.of(party.postcode(), party.city()))
                .filter(Objects::nonNull)
                .collect(Collectors.joining(" "));
        String country = new Locale.Builder().setRegion(party.country()).build().getDisplayCountry(Locale.ENGLISH);
        String taxId = party.taxId() == null ? null : "Tax ID: " + party.taxId();
        return tag(
                "td",
                "",
                text("h2", "", heading)
                        + text("p", "name", party.name())
                        + paragraphs(Stream.of(party.street(), town, country, taxId)));
    }

    private static String fact(String heading, String value) {
        return tag("td", "", text("h2", "", heading) + text("p", "", value));
    }

    private String lines() {
        boolean hasCampaigns = content.lines().stream().anyMatch(line -> line.campaignId() != null);
        String headings = text("th", "", "Description")
                + (hasCampaigns ? text("th", "campaign", "Campaign") : "")
                + text("th", "number", "Quantity")
                + text("th", "number", "Unit price")
                + text("th", "number", "Amount, " + invoice.currency());
        StringBuilder rows = new StringBuilder();
        for (Line line : content.lines()) {
            rows.append(tag(
                    "tr",
                    "",
                    text("td", "", Wording.description(line))
                            + (hasCampaigns ? tag("td", "", escape(requireNonNullElse(line.campaignId(), ""))) : "")
                            + text("td", "number", signed(line.quantity()))
                            + text("td", "number", Wording.number(line.unitPrice()))
                            + text("td", "number", signed(line.amount()))));
        }
        return tag("table", "lines", tag("thead", "", tag("tr", "", headings)) + tag("tbody", "", rows.toString()));
    }

    private String totals() {
        return tag(
                "table",
                "totals",
                total("", "Net", invoice.net())
                        + total("", "Tax at " + Wording.percent(invoice.taxRate()) + "%", invoice.tax())
                        + total("total", isCredit ? "Total credited" : "Total", invoice.total()));
    }

    private String total(String style, String label, BigDecimal amount) {
        return tag(
                "tr", style, text("td", "", label) + text("td", "number", signed(amount) + " " + invoice.currency()));
    }

    private String notes() {
        String details = Wording.showsPaymentDetails(invoice) ? invoice.paymentDetails() : null;
        return note("Tax", Stream.of(invoice.taxNote()))
                + note(isCredit ? "Credit" : "Payment", Stream.of(Wording.payment(invoice), details))
                + note(isAdvice ? "Not paid for" : "Not billed", Wording.notBilled(content).stream());
    }

    private static String note(String heading, Stream<? extends @Nullable String> texts) {
        String paragraphs = paragraphs(texts);
        return paragraphs.isEmpty() ? "" : tag("div", "note", text("h2", "", heading) + paragraphs);
    }

    /** What a credit note credits is positive. */
    private String signed(BigDecimal number) {
        return Wording.number(isCredit ? number.negate() : number);
    }

    private static String paragraphs(Stream<? extends @Nullable String> texts) {
        return texts.map(text -> text("p", "", text)).collect(Collectors.joining());
    }

    /** Nothing if there is no text. */
    private static String text(String name, String style, @Nullable String text) {
        return text == null || text.isEmpty() ? "" : tag(name, style, escape(text));
    }

    private static String escape(String text) {
        return Wording.clean(text).replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;");
    }

    private static String tag(String name, String style, String html) {
        return "<" + name + (style.isEmpty() ? "" : " class=\"" + style + "\"") + ">" + html + "</" + name + ">\n";
    }
}
