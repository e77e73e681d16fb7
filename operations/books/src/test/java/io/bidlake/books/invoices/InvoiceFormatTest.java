package io.bidlake.books.invoices;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.bidlake.books.charges.Item;
import io.bidlake.services.Failure;
import io.bidlake.settings.Party;
import io.bidlake.settings.PartyType;
import io.bidlake.settings.Unbillable;
import java.io.ByteArrayInputStream;
import java.util.List;
import javax.xml.parsers.DocumentBuilderFactory;
import org.apache.pdfbox.Loader;
import org.apache.pdfbox.pdmodel.PDDocument;
import org.apache.pdfbox.text.PDFTextStripper;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class InvoiceFormatTest {
    /** What a reader sees, without markup. */
    private static String text(Examples example, InvoiceFormat format) throws Exception {
        byte[] bytes = example.as(format).bytes().get();
        return switch (format) {
            case PDF -> {
                try (PDDocument pdf = Loader.loadPDF(bytes)) {
                    yield new PDFTextStripper().getText(pdf).replaceAll("\\s+", " ");
                }
            }
            case HTML, UBL ->
                DocumentBuilderFactory.newDefaultInstance()
                        .newDocumentBuilder()
                        .parse(new ByteArrayInputStream(bytes))
                        .getDocumentElement()
                        .getTextContent();
            case XERO -> new String(bytes, UTF_8);
        };
    }

    @Test
    void anInvoiceShowsAllThatItsReaderNeeds() throws Exception {
        assertThat(text(new Examples().usualLines(""), InvoiceFormat.PDF))
                .contains(
                        "BILL TO Example Shoes AG Musterweg 2 20095 Hamburg Germany Tax ID: DE987654321",
                        "FROM Example Media GmbH Beispielstraße 1",
                        "NUMBER 12 DATE OF ISSUE 3 April 2030 ADVERTISING IN March 2030 PAYMENT DUE 3 May 2030",
                        "Impressions, at 4.00 per thousand spring-sale 1,250,000 0.004 5,000.00",
                        "Clicks (adjustment for February 2030) winter-boots -12 0.40 -4.80",
                        "Net 6,529.20 EUR Tax at 19% 1,240.55 EUR Total 7,769.75 EUR",
                        "NOT BILLED 12 impressions and 3 clicks from bots");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            false | '' | Total 7,769.75          | Please pay 7,769.75 EUR by 3 May 2030        | true
            false | -  | Total credited 7,769.75 | credits you with 7,769.75 EUR                | false
            true  | '' | Total 7,769.75          | Example Media GmbH will pay you 7,769.75 EUR | true
            true  | -  | Total -7,769.75         | you owe Example Media GmbH 7,769.75 EUR      | false
            """)
    void eachKindSaysWhoPays(boolean isPublisher, String sign, String total, String payment, boolean namesBank)
            throws Exception {
        String text =
                text((isPublisher ? new Examples().publisher() : new Examples()).usualLines(sign), InvoiceFormat.PDF);

        assertThat(text).contains(total, payment);
        assertThat(text.contains("IBAN")).isEqualTo(namesBank);
    }

    @Test
    void eachPageOfALongInvoiceHasItsNumberAndTheHeadings() throws Exception {
        Examples example = new Examples();
        for (int line = 1; line <= 200; line++) {
            example.line(Item.CLICKS, "c" + line, "1", "0.40");
        }

        List<String> pages = List.of(text(example, InvoiceFormat.PDF).split("Invoice 12 Page "));

        assertThat(pages)
                .filteredOn(page -> page.contains("Clicks"))
                .hasSizeGreaterThan(5)
                .allMatch(page -> page.contains("UNIT PRICE"));
        assertThat(pages.get(1)).startsWith("1 of " + (pages.size() - 1)).contains("Clicks c1 ");
        assertThat(String.join("", pages)).containsSubsequence("c200", "Net 80.00 EUR");
    }

    @ParameterizedTest
    @EnumSource
    void namesStayText(InvoiceFormat format) throws Exception {
        for (String name :
                List.of("=1+1", "<script>&amp;]]>", "100%s $1", "髙﨑 日本商事株式会社", "Οδός Тверская Łódź Nguyễn office")) {
            Examples example = new Examples().named(name).line("2030-03", Item.MANUAL, name, "1", "5", name);

            assertThat(text(example, format))
                    .contains(format == InvoiceFormat.XERO && name.startsWith("=") ? "\n'" + name : name);
        }
        assertThat(text(new Examples().named("a\u0001b\uFFFEe\u0301\uD800").usualLines(""), format))
                .contains("a b\uFFFDé\uFFFD");
    }

    @ParameterizedTest
    @EnumSource
    void nothingTellsOfCost(InvoiceFormat format) throws Exception {
        Examples example = new Examples().usualLines("");
        for (Unbillable reason : Unbillable.values()) {
            example.notBilled.add(new InvoiceContent.NotBilled(reason, 1, 2, 3, 0));
        }

        assertThat(text(example, format))
                .doesNotContain("777.77")
                .doesNotContainPattern("(?i)\\bbid|cost|spend|clearing");
    }

    @ParameterizedTest
    @EnumSource
    void theSameInvoiceGivesTheSameBytes(InvoiceFormat format) {
        InvoiceFormat.Document document =
                new Examples().named("日本").usualLines("").as(format);

        assertThat(document.bytes().get()).isEqualTo(document.bytes().get());
    }

    @ParameterizedTest
    @ValueSource(strings = {"삼성", "שלום", "شركة", "Shoes 👟", "a\u202Eb"})
    void aPdfIsRefusedRatherThanShowAWrongName(String name) throws Exception {
        Examples example = new Examples().named(name).usualLines("");

        assertThatThrownBy(example.as(InvoiceFormat.PDF).bytes()::get)
                .isInstanceOf(Failure.class)
                .hasMessageContainingAll("Invoice 12 has the character U+", "--format html");
        assertThat(text(example, InvoiceFormat.HTML)).contains(name);
    }

    @ParameterizedTest
    @EnumSource(names = {"UBL", "XERO"})
    void threeDecimalsAreRefusedWhereTheyWouldBeRounded(InvoiceFormat format) {
        Examples example = new Examples();
        example.currency = "KWD";

        assertThatThrownBy(example.usualLines("").as(format).bytes()::get)
                .hasMessageContaining("KWD, which has 3 decimal places");
    }

    @ParameterizedTest
    @CsvSource(textBlock = """
            adv-shoes, 1,    '', invoice-12-adv-shoes.pdf
            ../x,      1,    -,  credit-note-12-x.pdf
            =1+1,      1,    '', invoice-12-1-1.pdf
            日本,       1,    '', invoice-12.pdf
            A,         1000, '', invoice-12-a{60}.pdf
            """)
    void aFileNameIsSafeWhateverTheId(String id, int times, String sign, String name) {
        Examples example = new Examples();
        example.party = new Party(PartyType.ADVERTISER, id.repeat(times));

        assertThat(example.usualLines(sign).as(InvoiceFormat.PDF).fileName()).matches(name);
    }
}
