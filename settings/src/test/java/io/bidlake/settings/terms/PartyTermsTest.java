package io.bidlake.settings.terms;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.bidlake.settings.Party;
import io.bidlake.settings.PartyType;
import io.bidlake.settings.TextFiles;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PartyTermsTest {
    private static final Party SHOES = new Party(PartyType.ADVERTISER, "shoes");
    private static final Party NEWS = new Party(PartyType.PUBLISHER, "news");

    private static String on(PartyTerms terms, Party party, String campaign, String date) {
        Agreement agreed = terms.on(party, campaign, LocalDate.parse(date));
        return agreed.currency()
                + agreed.sources().keySet().stream()
                        .map(clause -> " " + clause + "=" + agreed.get(clause).toPlainString())
                        .collect(Collectors.joining());
    }

    @Test
    void aLineAsASpreadsheetSavesItHoldsUntilItsPartysNext() {
        PartyTerms terms = PartyTerms.parse("""
                From Date;Party Type;Party ID;Currency;Share;CPM;Monthly Cap;Notes
                15.03.2030;publisher;news;eur;85,5 %;;;
                1/1/2030;Publisher;news;;8,00E-01;;;signed
                2030-02-01 00:00:00;ADVERTISER;shoes;JPY;;400;1.250.000,50;
                """);

        assertThat(Stream.of("2029-12-31", "2030-03-14", "2030-03-15").map(date -> on(terms, NEWS, null, date)))
                .containsExactly("USD", "USD share=0.8", "EUR share=0.855");
        assertThat(on(terms, SHOES, null, "2030-02-01")).isEqualTo("JPY cpm=400 monthly_cap=1250000.5");
    }

    @Test
    void theFirstLineThatNamesAPriceGivesAllPricesAndOtherCellsAreFilledOneByOne() {
        PartyTerms terms = PartyTerms.parse("""
                from_date,party_type,party_id,campaign_id,markup,cpm,cpc,monthly_fee,total_cap
                2030-01-01,ADVERTISER,*,,15%,,,100,
                2030-01-01,ADVERTISER,shoes,,,4,,,900
                2030-01-01,ADVERTISER,shoes,clicks,,,0.4,,
                2030-01-01,ADVERTISER,shoes,capped,,,,,50
                """);

        assertThat(Stream.of(null, "clicks", "capped", "other")
                        .map(campaign -> on(terms, SHOES, campaign, "2030-01-01")))
                .containsExactly(
                        "USD cpm=4 monthly_fee=100 total_cap=900",
                        "USD cpc=0.4",
                        "USD cpm=4 total_cap=50",
                        "USD cpm=4");
        assertThat(on(terms, new Party(PartyType.ADVERTISER, "hats"), null, "2030-01-01"))
                .isEqualTo("USD markup=0.15 monthly_fee=100");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
        2030-01-01,ADVERTISER,shoes,,EUR,,,    | false | false
        2030-01-01,ADVERTISER,shoes,,,,0,      | false | false
        2099-01-01,ADVERTISER,shoes,c,,,,4     | true  | false
        2030-01-01,ADVERTISER,*,c,,,1%,        | true  | false
        2030-01-01,ADVERTISER,hats,,,,1%,      | false | false
        2030-01-01,PUBLISHER,*,,,0.8,,         | false | true
        2030-01-01,PUBLISHER,news,,,100%,,     | false | false
        """)
    void costIsHiddenFromAPartyIfAnyOfItsTermsDoMoreThanPassItOn(String line, boolean fromShoes, boolean fromNews) {
        PartyTerms terms =
                PartyTerms.parse("from_date,party_type,party_id,campaign_id,currency,share,markup,cpm\n" + line);

        assertThat(List.of(terms.hideCostFrom(SHOES), terms.hideCostFrom(NEWS))).containsExactly(fromShoes, fromNews);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
        PUBLISHER  | share                       | 80         | share must be from 0 to 1
        PUBLISHER  | share                       | 101%       | 100% at most
        PUBLISHER  | share                       | 0.1234567  | 6 decimal places
        ADVERTISER | share                       | 0.8        | leave its share empty
        ADVERTISER | markup                      | 15         | such as 0.8 or 80%
        ADVERTISER | margin                      | 100%       | below 100%
        ADVERTISER | markup,margin               | 0.1,0.1    | only one of
        PUBLISHER  | markup                      | 0.1        | leave its markup and margin empty
        ADVERTISER | cpm                         | $4         | without a currency's sign
        ADVERTISER | cpc                         | -1         | 0 or more
        ADVERTISER | monthly_minimum,monthly_cap | 20,10      | above monthly_cap
        ADVERTISER | attribution_window          | 91d        | 90d at most
        ADVERTISER | attribution_window          | 30         | attribution_window: a duration is
        PUBLISHER  | attribution_window          | 7d         | the advertiser's to set
        ADVERTISER | campaign_id                 | *          | leave campaign_id empty
        AGENCY     | currency                    | USD        | not AGENCY
        PUBLISHER  | currency                    | DOLLAR     | DOLLAR is not an ISO 4217 currency
        """)
    void aMistakeIsNamedWithItsLine(String type, String columns, String cells, String cause) {
        assertThatThrownBy(() -> PartyTerms.parse(
                        "from_date,party_type,party_id," + columns + "\n2030-01-01," + type + ",a," + cells))
                .hasMessageStartingWith("line 2: ")
                .hasMessageContaining(cause);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
        01/02/2030,ADVERTISER,a,,,,     | could be 2030-02-01 or 2030-01-02
        2030-02-30,ADVERTISER,a,,,,     | not of the form
        2020-01-01,ADVERTISER,*,,USD,3, | other terms from that date
        2030-01-01,ADVERTISER,a,,JPY,,  | advertiser a from 2030-01-01 is in JPY, but would take a cpm in USD
        2020-01-01,ADVERTISER,b,c,JPY,1, | is in JPY, but would take a monthly_cap in USD
        """)
    void linesThatDoNotGoTogetherAreRefused(String line, String cause) {
        assertThatThrownBy(() -> PartyTerms.parse("""
                from_date,party_type,party_id,campaign_id,currency,cpm,monthly_cap
                2020-01-01,ADVERTISER,*,,USD,2,
                2020-01-01,ADVERTISER,b,,,,50
                """ + line)).hasMessageContaining(cause);
    }

    @ParameterizedTest
    @CsvSource({"'*,,,100', 'a,c,EUR,'", "'*,c,,100', 'a,,EUR,'"})
    void aCapForAllIsRefusedWhereItWouldCoverAnotherCurrency(String forAll, String own) {
        String csv =
                "from_date,party_type,party_id,campaign_id,currency,total_cap\n2030-01-01,ADVERTISER,%s\n2030-01-01,ADVERTISER,%s";

        assertThatThrownBy(() -> PartyTerms.parse(csv.formatted(forAll, own)))
                .hasMessageContaining("is in EUR, but would take a total_cap in USD");
    }

    @Test
    void aColumnThatNothingReadsIsRefused() {
        assertThatThrownBy(() -> PartyTerms.parse("from_date,party_type,party_id,Discount\n"))
                .hasMessageStartingWith("nothing reads its column discount");
    }

    @Test
    void aHundredThousandPartiesAndTheExampleAreRead() {
        String lines = IntStream.range(0, 100_000)
                .mapToObj(party -> "2030-01-01,PUBLISHER,p" + party + "," + party + "\n")
                .collect(Collectors.joining());

        assertThat(on(
                        PartyTerms.parse("from_date,party_type,party_id,cpm\n" + lines),
                        new Party(PartyType.PUBLISHER, "p99999"),
                        null,
                        "2030-01-01"))
                .isEqualTo("USD cpm=99999");
        assertThat(on(
                        PartyTerms.parse(TextFiles.read(Path.of("../config/example-terms.csv"))),
                        SHOES,
                        null,
                        "2030-01-01"))
                .isEqualTo("EUR cpm=4 monthly_fee=250");
    }
}
