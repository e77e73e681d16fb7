package io.bidlake.settings.terms;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.bidlake.settings.Party;
import io.bidlake.settings.PartyType;
import io.bidlake.settings.TextFiles;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PartyDetailsTest {
    @ParameterizedTest
    @CsvSource(textBlock = """
            ADVERTISER, books,      0.19, 14, ,               IBAN DE00 0000 0000 0000 0000 00
            ADVERTISER, shoes,      0,    30, Reverse charge, IBAN DE00 0000 0000 0000 0000 00
            PUBLISHER,  daily-news, 0,    45, ,
            """)
    void anAdvertisersGapsAreFilledByTheIssuer(
            PartyType type, String id, String rate, int days, String note, String bank) {
        PartyDetails details = PartyDetails.parse(TextFiles.read(Path.of("../config/example-parties.csv")));
        Party party = new Party(type, id);

        assertThat(details.taxRate(party)).isEqualByComparingTo(rate);
        assertThat(details.paymentDays(party)).isEqualTo(days);
        assertThat(details.taxNote(party)).isEqualTo(note);
        assertThat(details.paymentDetails(party)).isEqualTo(bank);
    }

    @Test
    void cellsMayHaveLineBreaksAndLookLikeNumbers() {
        PartyDetails details = PartyDetails.parse("""
                Party Type,Party ID,Name,Street,Postcode,Country,Tax ID,Tax Rate,Payment Details
                # A comment with one " in it
                issuer,,"Müller, Söhne","Hof 2\r
                #3, links",01067,Germany,123.456.789,8.875%,"Bank

                IBAN"
                advertiser,a,A,,1.012,NLD,,,
                """);
        Party party = new Party(PartyType.ADVERTISER, "a");

        assertThat(details.issuer().address())
                .isEqualTo(new Address("Müller, Söhne", "Hof 2\n#3, links", null, "01067", "DE", "123.456.789"));
        assertThat(details.of(party).address().postcode()).isEqualTo("1.012");
        assertThat(details.taxRate(party)).isEqualByComparingTo("0.08875");
        assertThat(details.paymentDetails(party)).isEqualTo("Bank\n\nIBAN");
    }

    @Test
    void anIdInTheTermsDoesNotDecideTheDecimalMark() {
        assertThatThrownBy(() ->
                        PartyTerms.parse("from_date;party_type;party_id;total_cap\n2030-01-01;ADVERTISER;1.10;5.000"))
                .hasMessageContaining("could be a fraction or a thousand");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            ''            | ADVERTISER,a,A,DE                      | it needs a line for your own company
            ''            | ISSUER,,I,DE/ISSUER,,J,DE              | line 3: there is an ISSUER already
            ''            | ISSUER,,"I/J",DE/ADVERTISER,a,A,Narnia | line 4: country must be
            ''            | ISSUER,,"I,DE/ADVERTISER,a,"A",DE      | line 2: it does not have the header's 4 cells
            ''            | PUBLISHER,a,A,DE/PUBLISHER,a,B,DE      | line 3: publisher a has other details already
            ''            | ADVERTISER,*,A,DE                      | line 2: each party needs a line of its own
            ,name         | ISSUER,,I,DE,J                         | it has the column name twice
            ,tax_rate     | ISSUER,,I,DE,19                        | line 2: tax_rate must be from 0 to 1
            ,tax_rate     | ISSUER,,I,DE,19%/ADVERTISER,a,A,DE,    | advertiser a has a tax_rate, so the ISSUER needs a tax_id
            ,tax_id       | ISSUER,,I,JP,1.23457E+12               | line 2: a spreadsheet has rounded the tax_id
            ,payment_days | ISSUER,,I,DE,net 30                    | line 2: payment_days must be a whole number
            """)
    void aFaultIsNamed(String column, String lines, String message) {
        assertThatThrownBy(() -> PartyDetails.parse(
                        "party_type,party_id,name,country" + column + "\n" + lines.replace('/', '\n')))
                .hasMessageStartingWith(message);
    }
}
