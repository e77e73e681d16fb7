package io.bidlake.rules;

import static io.bidlake.schemas.Dataset.CLICKS;
import static io.bidlake.schemas.Dataset.CONVERSIONS;
import static org.assertj.core.api.Assertions.assertThat;

import io.bidlake.schemas.rows.Refund;
import io.bidlake.settings.terms.PartyTerms;
import java.util.List;
import org.junit.jupiter.api.Test;

class ConversionsTest {
    private static final int DAY = 24 * Lake.HOUR;

    private final Lake lake =
            new Lake().at(0, CLICKS, "click_id=k advertiser_id=shop campaign_id=c publisher_id=p user_id=u");

    private void agree(String lines) {
        lake.rules = new RuleBook(
                lake.rules.policy(),
                lake.rules.rates(),
                lake.rules.attributionWindow(),
                PartyTerms.parse("from_date,party_type,party_id,campaign_id,attribution_window\n" + lines));
    }

    @Test
    void theWindowIsThatOfTheClicksAdvertiserAndCampaignOnTheClicksDay() {
        agree("2030-01-01,ADVERTISER,shop,,90d\n2030-01-01,ADVERTISER,shop,brief,1h\n2030-01-11,ADVERTISER,shop,,1d\n");
        lake.at(0, CLICKS, "click_id=brief advertiser_id=shop campaign_id=brief")
                .at(0, CLICKS, "click_id=usual advertiser_id=other campaign_id=d")
                .at(3 * DAY, CONVERSIONS, "conversion_id=1 named_click_id=k")
                .at(90 * DAY, CONVERSIONS, "conversion_id=2 user_id=u")
                .at(90 * DAY + 1, CONVERSIONS, "conversion_id=3 named_click_id=k")
                .at(2 * Lake.HOUR, CONVERSIONS, "conversion_id=4 named_click_id=brief")
                .at(2 * Lake.HOUR, CONVERSIONS, "conversion_id=5 named_click_id=usual")
                .at(3 * DAY, CONVERSIONS, "conversion_id=6 named_click_id=usual")
                .settle();

        assertThat(lake.lines(CONVERSIONS, "attribution", "campaign_id", "publisher_id"))
                .containsExactly(
                        "NAMED_CLICK|c|p",
                        "LAST_CLICK|c|p",
                        "ORGANIC|null|null",
                        "ORGANIC|null|null",
                        "NAMED_CLICK|d|null",
                        "ORGANIC|null|null");
        assertThat(lake.remove(row -> row.dataset() == CLICKS).settle())
                .as("once the clicks are deleted")
                .isZero();
    }

    private List<String> refunds() {
        return lake.lines(
                CONVERSIONS,
                "attribution",
                "campaign_id",
                "revenue_usd",
                "credited_usd",
                "completes_refund",
                "unbillable_reason");
    }

    @Test
    void refundsTakeTheirOrdersAttributionAndCurrencyAndOneCompletesIt() {
        lake.at(40 * DAY, CONVERSIONS, "conversion_id=r refund_of=o amount=-60 campaign_id=x")
                .at(30 * DAY, CONVERSIONS, "conversion_id=o refund_of=o amount=-30 user_id=someone")
                .at(41 * DAY, CONVERSIONS, "conversion_id=r refund_of=o amount=-60")
                .at(42 * DAY, CONVERSIONS, "conversion_id=o refund_of=o amount=-1")
                .at(60, CONVERSIONS, "conversion_id=o named_click_id=k amount=80 currency=EUR")
                .settle();

        assertThat(refunds())
                .containsExactly(
                        "NAMED_CLICK|c|-72|-55|true|null",
                        "NAMED_CLICK|c|-36|-33|false|null",
                        "NAMED_CLICK|c|-72|null|false|REPEATED",
                        "NAMED_CLICK|c|-1.2|null|false|null",
                        "NAMED_CLICK|c|88|null|null|null");
        assertThat(lake.changes.stream()
                        .filter(change -> Refund.is(change.after()))
                        .map(change -> Pricing.measures(change.after()).conversions()))
                .containsOnly(0L);
        assertThat(lake.remove(row -> row.eventTime() < Lake.START + 35_000L * DAY)
                        .settle())
                .as("once the order is deleted")
                .isZero();
    }

    @Test
    void equalRefundsAtTwoTimesAndOneNoteForTwoOrdersAllCount() {
        lake.at(60, CONVERSIONS, "conversion_id=o named_click_id=k amount=80")
                .at(60, CONVERSIONS, "conversion_id=p named_click_id=k amount=30")
                .at(DAY, CONVERSIONS, "conversion_id=o refund_of=o amount=-20")
                .at(DAY, CONVERSIONS, "conversion_id=o refund_of=o amount=-20")
                .at(2 * DAY, CONVERSIONS, "conversion_id=o refund_of=o amount=-20")
                .at(3 * DAY, CONVERSIONS, "conversion_id=note refund_of=o amount=-40")
                .at(3 * DAY, CONVERSIONS, "conversion_id=note refund_of=p amount=-30")
                .settle();

        assertThat(lake.lines(CONVERSIONS, "credited_usd", "completes_refund").subList(2, 7))
                .containsExactly("-20|false", "null|false", "-20|false", "-40|true", "-30|true");
    }

    @Test
    void aRefundOfAVoidedOrderIsVoidTooAndStaysSo() {
        lake.standings = row -> Refund.is(row) ? Standing.NONE : Standing.VOIDED;
        lake.at(60, CONVERSIONS, "conversion_id=o named_click_id=k amount=80")
                .at(DAY, CONVERSIONS, "conversion_id=r refund_of=o amount=-80")
                .settle();
        lake.remove(row -> !Refund.is(row)).settle();

        assertThat(refunds()).containsExactly("NAMED_CLICK|c|-80|null|false|VOIDED");
    }

    @Test
    void aRefundIsNeverOfAnotherAdvertisersOrderNorOfAClick() {
        lake.at(60, CONVERSIONS, "conversion_id=o named_click_id=k amount=80")
                .at(60, CONVERSIONS, "conversion_id=o advertiser_id=other amount=5")
                .at(70, CONVERSIONS, "conversion_id=r1 refund_of=o amount=-5")
                .at(70, CONVERSIONS, "conversion_id=r2 refund_of=o advertiser_id=other amount=-5")
                .at(70, CONVERSIONS, "conversion_id=r3 refund_of=unknown user_id=u amount=-5")
                .settle();

        assertThat(refunds().subList(2, 5))
                .containsExactly(
                        "ORGANIC|null|-5|null|null|null",
                        "ORGANIC|null|-5|-5|true|null",
                        "ORGANIC|null|-5|null|null|null");
        assertThat(lake.lines(CONVERSIONS, "warnings").get(2)).contains("refund_of:ambiguous");
    }
}
