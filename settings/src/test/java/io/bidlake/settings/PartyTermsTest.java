package io.bidlake.settings;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PartyTermsTest {
    private static final String HEADER = "from_date,party_type,party_id,currency,share\n";

    @Test
    void aLineHoldsUntilItsPartysNext() {
        PartyTerms terms = PartyTerms.parse("""
                From Date;Party Type;Party ID;Currency;Share
                15.03.2030;publisher;a;eur;85,5 %
                1/1/2030;Publisher;a;;8,00E-01
                2030-02-01 00:00:00;ADVERTISER;a;JPY;
                """);

        assertThat(terms.all())
                .map(term -> term.type() + " " + term.from() + " " + term.until() + " " + term.currency() + " "
                        + term.share())
                .containsExactly(
                        "PUBLISHER 2030-01-01 2030-03-15 null 0.8",
                        "PUBLISHER 2030-03-15 9999-12-31 EUR 0.855",
                        "ADVERTISER 2030-02-01 9999-12-31 JPY null");
    }

    @Test
    void theExampleCanBeCopied() {
        assertThat(PartyTerms.parse(TextFiles.read(Path.of("../config/example-terms.csv")))
                        .currencies())
                .containsExactly("USD", "EUR", "JPY");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
        2030-01-01,PUBLISHER,a,USD,80        | share must be from 0 to 1
        2030-01-01,PUBLISHER,a,USD,0.1234567 | 6 decimal places
        2030-01-01,ADVERTISER,a,USD,0.8      | leave its share empty
        2030-01-01,AGENCY,a,USD,             | not AGENCY
        2030-01-01,PUBLISHER,a,DOLLAR,1      | DOLLAR is not an ISO 4217 currency
        01/02/2030,PUBLISHER,a,USD,1         | could be 2030-02-01 or 2030-01-02
        2030-02-30,PUBLISHER,a,USD,1         | not of the form
        2020-01-01,PUBLISHER,*,USD,0.7       | other terms from that date
        """)
    void aMistakeIsNamedWithItsLine(String line, String cause) {
        assertThatThrownBy(() -> PartyTerms.parse(HEADER + "2020-01-01,PUBLISHER,*,USD,0.8\n" + line))
                .hasMessageStartingWith("line 3: ")
                .hasMessageContaining(cause);
    }

    @Test
    void aColumnThatNothingReadsIsRefusedUnlessItIsANote() {
        String file = "from_date,party_type,party_id,currency,share,%s\n2026-01-01,PUBLISHER,p,USD,0.8,0.1";

        assertThatThrownBy(() -> PartyTerms.parse(file.formatted("Markup")))
                .hasMessageStartingWith("nothing reads its column markup");
        assertThat(PartyTerms.parse(file.formatted("Notes")).all()).hasSize(1);
    }
}
