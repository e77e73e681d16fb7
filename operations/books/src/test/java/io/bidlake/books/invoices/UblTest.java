package io.bidlake.books.invoices;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.bidlake.books.charges.Item;
import io.bidlake.settings.terms.Address;
import java.io.StringReader;
import java.io.StringWriter;
import java.util.List;
import java.util.regex.Pattern;
import javax.xml.transform.Templates;
import javax.xml.transform.TransformerException;
import javax.xml.transform.stream.StreamResult;
import javax.xml.transform.stream.StreamSource;
import net.sf.saxon.TransformerFactoryImpl;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class UblTest {
    private static final String RULES = "/external/schematron/1.3.16/ubl/EN16931-UBL-validation.xslt";
    private static final Pattern FAILED = Pattern.compile("(?s)<svrl:failed-assert.*?\\bid=\"([^\"]+)\"");

    private static Templates rules;

    @BeforeAll
    static void compileRules() throws TransformerException {
        rules = new TransformerFactoryImpl().newTemplates(new StreamSource(UblTest.class.getResourceAsStream(RULES)));
    }

    /** The ids of the rules that it breaks, those that only warn too. */
    private static List<String> broken(String ubl) throws TransformerException {
        StringWriter report = new StringWriter();
        rules.newTransformer().transform(new StreamSource(new StringReader(ubl)), new StreamResult(report));
        assertThat(report.toString()).contains("svrl:fired-rule");
        return FAILED.matcher(report.toString())
                .results()
                .map(found -> found.group(1))
                .toList();
    }

    private static String ubl(Examples example) {
        return new String(example.as(InvoiceFormat.UBL).bytes().get(), UTF_8);
    }

    @ParameterizedTest
    @CsvSource(textBlock = """
            DE, DE123456789,     DE, DE 987 654 321, 0.19,    EUR, ,                 S
            DE, DE123456789,     DE, ,               0.19,    EUR, Reverse charge,   S
            DE, DE123456789,     GR, EL123456789,    0,       EUR, Reverse charge,   AE
            DE, DE123456789,     US, 12-3456789,     0,       USD, reverse-charged,  AE
            DE, DE123456789,     FR, ,               0,       EUR, Autoliquidation,  E
            GB, GB123456789,     GB, GB987654321,    0,       GBP, ,                 Z
            CH, CHE-123.456.789, US, ,               0,       CHF, See #123# of law, E
            US, ,                US, ,               0,       USD, ,                 O
            US, 12-3456789,      DE, DE987654321,    0,       USD, ,                 O
            US, 12-3456789,      US, 98-7654321,     0.08875, USD, ,                 S
            JP, T1234567890123,  JP, T3210987654321, 0.1,     JPY, ,                 S
            DE, 123456789,       MX, DEL850101AB1,   0.07,    EUR, ,                 S
            """)
    void everyKindOfDocumentPassesThePublishedRules(
            String sellerCountry,
            String sellerId,
            String buyerCountry,
            String buyerId,
            String rate,
            String currency,
            String note,
            String category)
            throws TransformerException {
        Address seller = new Address("Seller", "Floor 2\nStreet 1", "City", "01067", sellerCountry, sellerId);
        Address buyer = new Address("<script>", null, null, null, buyerCountry, buyerId);
        for (String type : List.of("380", "381", "389", "261")) {
            boolean isSelfBilled = type.equals("389") || type.equals("261");
            Examples example = isSelfBilled ? new Examples().publisher() : new Examples();
            example.issuer = isSelfBilled ? buyer : seller;
            example.recipient = isSelfBilled ? seller : buyer;
            example.taxRate = rate;
            example.currency = currency;
            example.taxNote = note;

            String ubl = ubl(example.usualLines(type.endsWith("1") ? "-" : "")
                    .line(Item.REVENUE_SHARE, null, "123.456789", "0.085"));

            assertThat(broken(ubl)).as(ubl).isEmpty();
            assertThat(ubl)
                    .contains("TypeCode>" + type + "<")
                    .containsPattern("<cac:TaxCategory>\\s*<cbc:ID>" + category + "<")
                    .containsPattern("PayableAmount currencyID=\"" + currency + "\">\\d")
                    .containsSubsequence("<cac:AccountingSupplierParty", ">Seller<", "<cac:AccountingCustomerParty");
        }
    }

    @Test
    void theRulesFindAWrongTotalAndANegativePrice() throws TransformerException {
        String ubl = ubl(new Examples().usualLines(""));

        assertThat(broken(ubl.replace(">7769.75<", ">7769.76<").replace(">0.004<", ">-0.004<")))
                .containsExactlyInAnyOrder("BR-CO-15", "BR-27");
    }
}
