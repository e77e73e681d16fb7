package io.bidlake.books.charges;

import static org.assertj.core.api.Assertions.assertThat;

import io.bidlake.books.invoices.Invoice;
import io.bidlake.settings.PartyType;
import io.bidlake.settings.Unbillable;
import io.bidlake.settings.terms.PartyDetails;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Every value is worked out by hand. */
class ContractsTest {
    private final PaperBooks books = new PaperBooks(PartyType.ADVERTISER);

    @Test
    void mediaWithAMarkupOrAMargin() {
        books.terms("2030-01-01 markup=15%", "2030-02-01 margin=20%")
                .shown("2030-01-10", 5000, "10")
                .shown("2030-02-10", 5000, "10");

        assertThat(books.close()).containsExactly("MEDIA 1 x 11.50 = 11.50");
        assertThat(books.close()).containsExactly("MEDIA 1 x 12.50 = 12.50");
    }

    @Test
    void aFixedCpmInEurosCountsOnlyBillableImpressions() {
        books.terms("2030-01-01 currency=EUR cpm=4")
                .shown("2030-01-10", 250, "0.7")
                .events("impressions", "2030-01-10", "c", 50, "9", Unbillable.BOT);

        assertThat(books.close()).containsExactly("IMPRESSIONS 250 x 0.004 = 1.00");
        assertThat(books.lines.get(0).amountUsd()).isEqualByComparingTo("1.25");
        assertThat(books.lines.get(0).unbillable()).isEqualTo(Map.of(Unbillable.BOT, new BigDecimal("0.20")));
    }

    @Test
    void clicksAreChargedAndImpressionsAreFreeButCounted() {
        books.terms("2030-01-01 cpc=0.40")
                .shown("2030-01-10", 1000, "2")
                .events("clicks", "2030-01-10", "c", 10, "4", null);

        assertThat(books.close()).containsExactly("CLICKS 10 x 0.40 = 4.00");
        assertThat(books.lines.get(0).impressions()).isEqualTo(1000);
    }

    @Test
    void viewsAreChargedOnlyFromTheDayThatTermsPriceThem() {
        books.terms("2030-01-01 markup=0", "2030-02-01 cpcv=0.05 vcpm=6");
        for (String day : List.of("2030-01-10", "2030-02-10")) {
            books.shown(day, 1000, "2")
                    .events("viewable_impressions", day, "c", 700, "0", null)
                    .events("completed_views", day, "c", 30, "0", null)
                    .events("completed_views", day, "c", 4, "0", Unbillable.NO_IMPRESSION);
        }

        assertThat(books.close()).containsExactly("MEDIA 1 x 2.00 = 2.00");
        assertThat(books.close())
                .containsExactly("VIEWABLE_IMPRESSIONS 700 x 0.006 = 4.20", "COMPLETED_VIEWS 30 x 0.05 = 1.50");
    }

    @Test
    void aRefundIsTakenBackInItsOwnMonthAtItsOrdersPrices() {
        books.terms("2030-01-01 revenue_share=8% cpa=2", "2030-02-01 revenue_share=10% cpa=3")
                .orders("2030-01-10", "2030-01-10", 3, "300")
                .orders("2030-01-12", "2030-01-10", 0, "-25")
                .events("conversions", "2030-01-10", "c", 7, "0", null)
                .orders("2030-02-03", "2030-01-10", -1, "-100");

        assertThat(books.close()).containsExactly("CONVERSIONS 3 x 2.00 = 6.00", "REVENUE_SHARE 275 x 0.08 = 22.00");
        assertThat(books.close()).containsExactly("CONVERSIONS -1 x 2.00 = -2.00", "REVENUE_SHARE -100 x 0.08 = -8.00");
    }

    @Test
    void anOrderStopsAtItsCapAndANewLineIsANewOrder() {
        books.terms("2030-01-01 campaign_id=c total_cap=50", "2030-03-01 campaign_id=c total_cap=50");
        books.shown("2030-01-10", 1, "60").shown("2030-02-10", 1, "7").shown("2030-03-10", 1, "8");

        assertThat(books.close()).containsExactly("MEDIA 1 x 60.00 = 60.00", "OVERDELIVERY -1 x 10.00 = -10.00");
        assertThat(books.close()).containsExactly("MEDIA 1 x 7.00 = 7.00", "OVERDELIVERY -1 x 7.00 = -7.00");
        assertThat(books.close()).containsExactly("MEDIA 1 x 8.00 = 8.00");
    }

    @ParameterizedTest
    @CsvSource({"2030-01-09, 50.00 of 50.00", "2030-01-10, ''", "2030-01-25, 8.00 of 90.00"})
    void onlyTheCapThatHoldsTodayIsShown(LocalDate today, String shown) {
        books.terms("2030-01-01 total_cap=50", "2030-01-10 markup=0", "2030-01-20 total_cap=90");
        books.shown("2030-01-05", 1, "60").shown("2030-01-21", 1, "8");

        assertThat(books.openNextMonth().caps(today).stream()
                        .map(cap -> cap.used() + " of " + cap.cap())
                        .collect(Collectors.joining()))
                .isEqualTo(shown);
    }

    @Test
    void aPublisherAtAFixedCpm() {
        assertThat(new PaperBooks(PartyType.PUBLISHER)
                        .terms("2030-01-01 party_id=* share=0.8", "2030-01-01 cpm=1.50")
                        .shown("2030-01-10", 250, "0.5")
                        .close())
                .containsExactly("IMPRESSIONS 250 x 0.0015 = 0.38");
    }

    @Test
    void aCapThatAnAdjustmentReachesHoldsToTheCentAndAVoidFreesItForALaterMonth() {
        books.terms("2030-01-01 total_cap=50").shown("2030-01-10", 1, "45.005").close();
        books.shown("2030-01-11", 1, "10.005").shown("2030-02-10", 1, "4");

        assertThat(books.close())
                .containsExactly(
                        "MEDIA 1 x 10.01 = 10.01 for 2030-01",
                        "OVERDELIVERY -1 x 5.02 = -5.02 for 2030-01",
                        "MEDIA 1 x 4.00 = 4.00",
                        "OVERDELIVERY -1 x 4.00 = -4.00");
        assertThat(books.total()).isEqualByComparingTo("50");

        books.facts.remove(1);
        assertThat(books.close())
                .containsExactly(
                        "MEDIA -1 x 10.01 = -10.01 for 2030-01",
                        "OVERDELIVERY 1 x 5.02 = 5.02 for 2030-01",
                        "OVERDELIVERY 1 x 4.00 = 4.00 for 2030-02");
    }

    @Test
    void aMinimumAbsorbsALateEventUntilItIsReachedAndAFeeIsOwedWithoutEvents() {
        books.terms("2030-01-01 monthly_minimum=100 monthly_fee=20").shown("2030-01-10", 1, "30");
        assertThat(books.close())
                .containsExactly("MEDIA 1 x 30.00 = 30.00", "FEE 1 x 20.00 = 20.00", "MINIMUM 1 x 70.00 = 70.00");

        books.shown("2030-01-11", 1, "85");
        assertThat(books.close())
                .containsExactly(
                        "MEDIA 1 x 85.00 = 85.00 for 2030-01",
                        "MINIMUM -1 x 70.00 = -70.00 for 2030-01",
                        "FEE 1 x 20.00 = 20.00",
                        "MINIMUM 1 x 100.00 = 100.00");
    }

    @Test
    void termsThatChangeInMidMonthPriceEachDayAndShareOneMonthlyCap() {
        books.terms("2030-01-01 cpm=4 monthly_fee=31 monthly_cap=10", "2030-01-11 cpm=5 monthly_fee=62 monthly_cap=10");
        books.shown("2030-01-10", 1000, "1").shown("2030-01-11", 2000, "1");

        // Ten days of the one fee, and 21 of the other.
        assertThat(books.close())
                .containsExactly(
                        "IMPRESSIONS 1000 x 0.004 = 4.00",
                        "IMPRESSIONS 2000 x 0.005 = 10.00",
                        "FEE 0.322581 x 31.00 = 10.00",
                        "FEE 0.677419 x 62.00 = 42.00",
                        "OVERDELIVERY -1 x 4.00 = -4.00");
    }

    @Test
    void correctedTermsTakeBackTheOldPriceWhereTheFactsAreStillThere() {
        books.terms("2030-01-01 cpm=4 monthly_minimum=5")
                .shown("2030-01-10", 1000, "1")
                .shown("2030-01-20", 500, "1")
                .close();

        books.terms("2030-01-01 cpm=1 monthly_minimum=5", "2030-02-01 cpm=1").deleteBefore("2030-01-15");

        assertThat(books.close())
                .containsExactly(
                        "IMPRESSIONS 500 x 0.001 = 0.50 for 2030-01",
                        "IMPRESSIONS -500 x 0.004 = -2.00 for 2030-01",
                        "MINIMUM 1 x 0.50 = 0.50 for 2030-01");
    }

    @Test
    void aPartysCapCoversItsCampaignsAndAMinimumEndsWithTheOrder() {
        books.terms("2030-01-01 monthly_minimum=30 total_cap=70", "2030-01-01 campaign_id=c monthly_cap=40");
        books.shown("2030-01-10", 1, "45").events("impressions", "2030-01-10", "d", 1, "15", null);

        assertThat(books.close())
                .containsExactly(
                        "MEDIA 1 x 45.00 = 45.00", "OVERDELIVERY -1 x 5.00 = -5.00", "MEDIA 1 x 15.00 = 15.00");
        assertThat(books.close()).containsExactly("MINIMUM 1 x 15.00 = 15.00");
        assertThat(books.close()).isEmpty();
    }

    @Test
    void aCampaignsCapCountsForThePartyOnTheDaysThatItCut() {
        books.terms(
                "2030-01-01 cpm=10 monthly_cap=60",
                "2030-01-20 cpm=12 monthly_cap=90 monthly_minimum=31",
                "2030-01-01 campaign_id=c total_cap=50");

        // Twelve days of the minimum.
        assertThat(books.shown("2030-01-05", 30_000, "1").close())
                .containsExactly(
                        "IMPRESSIONS 30000 x 0.01 = 300.00",
                        "OVERDELIVERY -1 x 250.00 = -250.00",
                        "MINIMUM 1 x 12.00 = 12.00");
    }

    @ParameterizedTest
    @CsvSource({"monthly_cap=100, 20, 50", "total_cap=100, 20, 50", "monthly_minimum=100, 15, 100"})
    void aRefundCountsAgainstTheLimitsOfItsOrder(String limit, long orders, String total) {
        books.terms("2030-01-01 cpa=10 " + limit, "2030-02-01 cpa=10")
                .orders("2030-01-05", "2030-01-05", orders, "0")
                .close();
        assertThat(books.total()).isGreaterThanOrEqualTo(new BigDecimal("100"));

        books.orders("2030-02-05", "2030-01-05", -15, "0").close();

        assertThat(books.total()).isEqualByComparingTo(total);
    }

    @Test
    void aFeeForAllStartsWithAPartysOwnFirstLine() {
        books.terms("2020-01-01 party_id=* monthly_fee=31", "2030-01-20 cpm=0")
                .shown("2030-01-25", 1, "1")
                .close();

        assertThat(books.total()).isEqualByComparingTo("12");
    }

    @Test
    void aFeeForAllStartsWithAPartysFirstMonthOfEvents() {
        books.terms("2020-01-01 party_id=* monthly_fee=9").shown("2030-02-10", 1, "1");

        assertThat(books.close()).isEmpty();
        assertThat(books.close()).containsExactly("MEDIA 1 x 1.00 = 1.00", "FEE 1 x 9.00 = 9.00");
        assertThat(books.deleteBefore("2030-03-01").close()).containsExactly("FEE 1 x 9.00 = 9.00");
    }

    @Test
    void aConversionBeyondAnAgreedWindowIsFree() {
        books.terms("2030-02-01 attribution_window=7d")
                .events("conversions", "2030-01-10", "c", 1, "5", null)
                .events("conversions", "2030-02-10", "c", 1, "5", null);

        assertThat(books.close()).containsExactly("MEDIA 1 x 5.00 = 5.00");
        assertThat(books.close()).containsExactly("MEDIA 1 x 0.00 = 0.00");
    }

    @Test
    void yenWithTax() {
        books.terms("2030-01-01 currency=JPY markup=10% cpc=12.5")
                .shown("2030-01-10", 1, "10")
                .events("clicks", "2030-01-10", "c", 3, "0", null);
        PartyDetails details = PartyDetails.parse(
                "party_type,party_id,name,country,tax_id,tax_rate\nISSUER,,Us,JP,T1,10%\nADVERTISER,a,Them,JP,,\n");

        assertThat(books.close()).containsExactly("MEDIA 1 x 1375 = 1375", "CLICKS 3 x 12.5 = 38");
        Invoice invoice = Invoice.of(
                1, "2030-01", books.lines.get(0).party(), books.total(), "JPY", details, LocalDate.parse("2030-02-03"));
        assertThat(List.of(invoice.net(), invoice.tax(), invoice.total(), invoice.dueOn()))
                .map(String::valueOf)
                .containsExactly("1413", "141", "1554", "2030-03-05");
    }

    @Test
    void anEntryFromBeforeThereWereTermsCausesNothingThoughItsDayIsSplitByAMidnight() {
        LocalDate day = LocalDate.parse("2030-01-10");
        Entry.Key old = new Entry.Key("2030-01", "db.impressions", day, null, "c", "USD", null, null, null, null);
        books.close();
        books.ledger.add(new Entry("2030-01", old, 2, null, new BigDecimal("3"), new BigDecimal("3.000000000001")));
        books.shown("2030-01-10", 1, "1");
        books.facts.add(new Usage(
                "2030-01",
                "db.impressions",
                Item.IMPRESSIONS,
                day,
                day.minusDays(1),
                false,
                day,
                "c",
                null,
                1,
                new BigDecimal("2"),
                "USD",
                null,
                false,
                1,
                null,
                BigDecimal.ZERO,
                BigDecimal.ZERO));

        assertThat(books.close()).isEmpty();
        assertThat(books.ledger).hasSize(1);
    }
}
