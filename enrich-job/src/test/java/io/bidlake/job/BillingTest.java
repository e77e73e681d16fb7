package io.bidlake.job;

import static io.bidlake.schemas.RawTopic.BID_REQUESTS;
import static io.bidlake.schemas.RawTopic.CLICKS;
import static io.bidlake.schemas.RawTopic.CONVERSIONS;
import static io.bidlake.schemas.RawTopic.IMPRESSIONS;
import static io.bidlake.schemas.RawTopic.TRACKING_EVENTS;
import static org.assertj.core.api.Assertions.assertThat;

import io.bidlake.schemas.Dataset;
import java.math.BigDecimal;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class BillingTest extends Stories {

    @Test
    void aBidInYenPricesItsImpressionIfItComesWithinTheWaitAndElseTheGuessIsMarked() throws Exception {
        option("--join-wait=30s");
        file("--rates", "date,currency,usd_rate\n2026-01-01,JPY,0.0064\n");
        Map.of("slow", 25, "too-slow", 40).forEach((id, second) -> {
            at(0, BID_REQUESTS, "{'id':'" + id + "','imp':[{}]}");
            at(0, IMPRESSIONS, "{'impression_id':'" + id + "','request_id':'" + id + "','win_price':5000}");
            bid(second, id, "JPY", "s", "'price':6000,'cid':'c'");
        });

        ends(run -> assertThat(run.lines(Dataset.IMPRESSIONS, "impression_id", "campaign_id", "spend_usd", "warnings"))
                .containsExactly("slow|c|0.032|[]", "too-slow|null|5|[win_currency:assumed]"));
    }

    @Test
    void trackingEventsAreJoinedAndCountOnlyWithAnImpression() throws Exception {
        at(0, BID_REQUESTS, "{'id':'r','imp':[{}]}");
        bid(0, "r", "USD", "s", "'price':2,'cid':'c'");
        at(1, TRACKING_EVENTS, "{'event_id':'a','event_type':'win','request_id':'r','impression_id':'i'}");
        at(1, TRACKING_EVENTS, "{'event_id':'b','event_type':'start','impression_id':'i'}");
        at(2, IMPRESSIONS, "{'impression_id':'i','request_id':'r','win_price':1}");
        at(3, TRACKING_EVENTS, "{'event_id':'b','event_type':'firstQuartile','impression_id':'i'}");
        at(4, TRACKING_EVENTS, "{'event_id':'b','event_type':'START','impression_id':'i'}");
        at(5, TRACKING_EVENTS, "{'event_id':'c','event_type':'COMPLETE','impression_id':'unknown'}");

        ends(run -> {
            assertThat(run.lines(Dataset.TRACKING_EVENTS, "event_id", "event_type", "campaign_id", "unbillable_reason"))
                    .containsExactlyInAnyOrder(
                            "a|WIN|c|null",
                            "b|START|c|null",
                            "b|FIRST_QUARTILE|c|null",
                            "c|COMPLETE|null|NO_IMPRESSION");
            assertThat(run.lines(Dataset.REJECTED_EVENTS, "reason")).containsExactly("DUPLICATE");
            assertThat(run.lines(
                            Dataset.METRIC_DELTAS, "campaign_id", "impressions", "video_starts", "video_completes"))
                    .containsExactly("c|1|1|0");
        });
    }

    @Test
    void aMissingCurrencyIsThePolicysAndIsMarked() throws Exception {
        file("--billing", "{'default_currency':'EUR'}");
        at(0, IMPRESSIONS, "{'impression_id':'i','win_price':2}");
        at(0, CLICKS, "{'click_id':'c','cost':2}");
        at(0, CLICKS, "{'click_id':'free'}");
        at(0, CONVERSIONS, "{'conversion_id':'v','amount':2}");

        ends(run -> {
            assertThat(run.lines(Dataset.IMPRESSIONS, "win_currency", "spend_usd", "warnings", "own_columns"))
                    .containsExactly("EUR|0.0022|[win_currency:assumed]|[]");
            assertThat(run.lines(Dataset.CLICKS, "cost_currency", "spend_usd", "warnings"))
                    .containsExactly("EUR|2.2|[cost_currency:assumed]", "null|null|[]");
            assertThat(run.lines(Dataset.CONVERSIONS, "currency", "revenue_usd", "warnings"))
                    .containsExactly("EUR|2.2|[currency:assumed]");
        });
    }

    @Test
    void theMultiplierIsTheImpressionsElseItsImpsElseOne() throws Exception {
        at(0, BID_REQUESTS, "{'id':'r','imp':[{'id':'screen','qty':{'multiplier':14.5}},{'id':'plain'}]}");
        Map.of(
                        "a",
                        "'imp_id':'screen'",
                        "b",
                        "'imp_id':'screen','multiplier':3",
                        "c",
                        "'imp_id':'plain'",
                        "d",
                        "'imp_id':'screen','multiplier':'many'",
                        "e",
                        "'multiplier':1e11,'win_price':1e6")
                .forEach((id, more) -> at(
                        1,
                        IMPRESSIONS,
                        "{'impression_id':'" + id + "','request_id':'r','win_currency':'USD',"
                                + (id.equals("e") ? "" : "'win_price':2,") + more + "}"));

        ends(run -> assertThat(run.lines(Dataset.IMPRESSIONS, "impression_id", "multiplier", "spend_usd", "warnings"))
                .containsExactly(
                        "a|14.5|0.029|[]",
                        "b|3|0.006|[]",
                        "c|1|0.002|[]",
                        "d|null|null|[multiplier:unreadable]",
                        "e|100000000000|null|[spend_usd:unreadable]"));
    }

    private void oneOfEachReason() {
        Map.of(
                        "plain",
                        "",
                        "test",
                        ",'test':1,'device':{'ua':'curl/8.5.0'}",
                        "crawled",
                        ",'device':{'ua':'Googlebot/2.1'}",
                        "listed",
                        ",'device':{'ipv6':'2001:db8::7'}")
                .forEach((id, more) -> {
                    at(0, BID_REQUESTS, "{'id':'" + id + "','imp':[{'exp':60}]" + more + "}");
                    bid(0, id, "USD", "s", "'price':9,'exp':" + (id.equals("plain") ? 30 : 0));
                    at(1, IMPRESSIONS, "{'impression_id':'" + id + "','request_id':'" + id + "','win_price':9}");
                });
        at(1, IMPRESSIONS, "{'impression_id':'audit','request_id':'plain','win_price':'AUDIT'}");
        at(1, IMPRESSIONS, "{'impression_id':'micros','request_id':'plain','win_price':4500000}");
        at(1, IMPRESSIONS, "{'impression_id':'euros','request_id':'plain','win_price':10,'win_currency':'EUR'}");
        at(31, IMPRESSIONS, "{'impression_id':'stale-bid','request_id':'plain','win_price':1}");
        at(61, IMPRESSIONS, "{'impression_id':'stale-imp','request_id':'listed','win_price':1}");
        at(2, CLICKS, "{'click_id':'on-audit','impression_id':'audit','cost':0.5}");
        at(2, CLICKS, "{'click_id':'on-micros','impression_id':'micros','cost':1}");
        at(2, CLICKS, "{'click_id':'tool','impression_id':'plain','ua':'curl/8.5.0'}");
        at(3, CONVERSIONS, "{'conversion_id':'v','click_id':'tool','cost_usd':20}");
    }

    private static String total(Run run, String measure) {
        return run.lines(Dataset.METRIC_DELTAS, measure).stream()
                .map(BigDecimal::new)
                .reduce(BigDecimal.ZERO, BigDecimal::add)
                .stripTrailingZeros()
                .toPlainString();
    }

    @Test
    void whatMayNotBeBilledHasItsFirstReasonAndStaysInTheGrossMetrics() throws Exception {
        oneOfEachReason();

        ends(run -> {
            assertThat(run.lines(Dataset.IMPRESSIONS, "impression_id", "unbillable_reason"))
                    .containsExactly(
                            "audit|AUDIT",
                            "crawled|BOT",
                            "euros|null",
                            "listed|null",
                            "micros|ABOVE_BID",
                            "plain|null",
                            "stale-bid|null",
                            "stale-imp|null",
                            "test|TEST");
            assertThat(run.lines(Dataset.CLICKS, "click_id", "unbillable_reason"))
                    .containsExactly("on-audit|AUDIT", "on-micros|null", "tool|BOT");
            assertThat(run.lines(Dataset.CONVERSIONS, "unbillable_reason")).containsExactly("BOT");
            // Unbillable: 0.009 + 4,500 + 0.5 + 20. Billable: 0.011 + 2 × 0.009 + 2 × 0.001 + 1.
            assertThat(Stream.of(
                                    "impressions",
                                    "unbillable_impressions",
                                    "clicks",
                                    "unbillable_clicks",
                                    "spend_usd",
                                    "unbillable_spend_usd")
                            .map(measure -> total(run, measure)))
                    .containsExactly("8", "3", "3", "2", "4521.54", "4520.509");
        });
    }

    @Test
    void thePolicySwitchesReasonsAndListsAddresses() throws Exception {
        file(
                "--billing",
                "{'reasons':{'EXPIRED':true,'ABOVE_BID':false,'TEST':false},'bot_addresses':['2001:db8::/32','192.0.2.0/24']}");
        oneOfEachReason();
        at(0, BID_REQUESTS, "{'id':'brief','imp':[{'exp':5}]}");
        at(5, IMPRESSIONS, "{'impression_id':'at-the-limit','request_id':'brief'}");
        at(6, IMPRESSIONS, "{'impression_id':'past-the-limit','request_id':'brief'}");
        at(0, IMPRESSIONS, "{'impression_id':'own-address','ip':'192.0.2.9'}");

        ends(run -> assertThat(run.lines(Dataset.IMPRESSIONS, "impression_id", "unbillable_reason"))
                .contains(
                        "listed|BOT",
                        "own-address|BOT",
                        "micros|null",
                        "stale-bid|EXPIRED",
                        "at-the-limit|null",
                        "past-the-limit|EXPIRED",
                        "test|BOT"));
    }

    @Test
    void howLateIsTooLateIsAnOption() throws Exception {
        option("--max-lateness=3h");
        at(3 * HOUR, CLICKS, "{'click_id':'kept','ts':" + Story.NOW + "}");
        at(3 * HOUR + 1, CLICKS, "{'click_id':'late','ts':" + Story.NOW + "}");

        ends(run -> assertThat(run.lines(Dataset.REJECTED_EVENTS, "event_id", "reason"))
                .containsExactly("late|TOO_LATE"));
    }
}
