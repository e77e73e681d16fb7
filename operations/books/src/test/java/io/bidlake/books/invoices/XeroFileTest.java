package io.bidlake.books.invoices;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.bidlake.books.charges.Item;
import java.io.IOException;
import java.math.BigDecimal;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;
import org.junit.jupiter.api.Test;

class XeroFileTest {
    private static List<String> rows(InvoiceFormat.Document document, String... columns) throws IOException {
        return CSVParser.parse(
                        new String(document.bytes().get(), UTF_8),
                        CSVFormat.RFC4180.builder().setHeader().get())
                .stream()
                .map(row -> Stream.of(columns).map(row::get).collect(Collectors.joining(" ")))
                .toList();
    }

    @Test
    void salesAndBillsHaveAFileEachWithTheInvoicesAmounts() throws IOException {
        Examples credit = new Examples().line(Item.FEE, null, "-1", "25");
        credit.number = 13;
        Examples dinars = new Examples();
        dinars.number = 14;
        dinars.currency = "KWD";

        List<InvoiceFormat.Document> files = InvoiceFormat.XERO.documents(
                Stream.of(
                                new Examples().usualLines(""),
                                credit,
                                dinars.usualLines(""),
                                new Examples().publisher().line(Item.MEDIA, null, "1", "10"))
                        .map(Examples::content)
                        .toList(),
                XeroAccounts.USUAL);

        assertThat(files)
                .extracting(InvoiceFormat.Document::fileName)
                .containsExactly("xero-sales-2030-03.csv", "xero-invoice-14-shoes.csv", "xero-bills-2030-03.csv");
        assertThat(rows(files.get(0), "*InvoiceNumber", "*Quantity", "*UnitAmount", "TaxAmount", "Total"))
                .containsExactly(
                        "12 1 5000.00 950.00 7769.75",
                        "12 3210 0.40 243.96 7769.75",
                        "12 1 250.00 47.50 7769.75",
                        "12 12 -0.40 -0.91 7769.75",
                        "13 1 -25.00 -4.75 -29.75");
        assertThat(rows(files.get(2), "*InvoiceDate", "*AccountCode", "*TaxType", "Total"))
                .containsExactly("2030-04-03 310 Tax on Purchases 11.90");
    }

    @Test
    void linesThatXeroWouldRoundOtherwiseStillAddUp() throws IOException {
        Examples yen = new Examples();
        yen.currency = "JPY";
        yen.taxRate = "0.1";
        Stream.of("a", "b", "c").forEach(campaign -> yen.line(Item.CLICKS, campaign, "11", "0.45"));

        assertThat(rows(yen.as(InvoiceFormat.XERO), "*Quantity", "*UnitAmount", "TaxAmount", "Total"))
                .containsExactly("1 5 1 17", "1 5 0 17", "1 5 1 17");
    }

    @Test
    void eachRateCanHaveItsOwnTaxType() {
        XeroAccounts.Account account =
                new XeroAccounts.Account("200", List.of("20% (VAT on Income)", "0%=No VAT", "7.5%=Low"));

        assertThat(Stream.of("0.200000", "0.000000", "0.075")
                        .map(rate -> account.taxType(new BigDecimal(rate), "Usual")))
                .containsExactly("20% (VAT on Income)", "No VAT", "Low");
        assertThatThrownBy(() -> new XeroAccounts.Account("200", List.of("0.2=VAT")))
                .hasMessageContaining("such as 7.5%=Reduced");
    }
}
