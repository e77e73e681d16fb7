package io.bidlake.openrtb;

import static org.assertj.core.api.Assertions.assertThat;

import io.bidlake.schemas.RawTopic;
import java.math.BigDecimal;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class IdentityTest {
    private final Fixture job = new Fixture();

    private Outcome.Accepted accepted(RawTopic topic, String message) {
        return (Outcome.Accepted) job.normalize(topic, Fixture.json(message));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            BID_REQUESTS  | 'imp':[{'id':'a'},{'id':'b'}]        | 'imp':[{'id':'b'},{'id':'a'}],'tmax':9  | true
            BID_REQUESTS  | 'imp':[{'id':'a'},{'id':'b'}]        | 'imp':[{'id':'a'}]                      | false
            BID_REQUESTS  | 'imp':[{'id':'ab','tagid':'c'}]      | 'imp':[{'id':'a','tagid':'bc'}]         | false
            BID_REQUESTS  | 'imp':[{'banner':{}}]                | 'imp':[{'video':{}}]                    | false
            BID_RESPONSES | 'seatbid':[{'bid':[{'price':1}]}]    | 'seatbid':[{'bid':[{'price':1.0}]}]     | true
            BID_RESPONSES | 'seatbid':[{'bid':[{'price':1}]}]    | 'seatbid':[{'bid':[{'price':2}]}]       | false
            BID_RESPONSES | 'seatbid':[{'bid':[{'price':1}]}]    | 'nbr':2                                 | false
            IMPRESSIONS   | 'advertiser_id':'a'                  | 'advertiser_id':'b'                     | true
            CONVERSIONS   | 'advertiser_id':'a','click_id':'k'   | 'advertiser_id':'a','campaign_id':'c'   | true
            CONVERSIONS   | 'campaign_id':'c'                    | 'campaign_id':'d'                       | false
            CONVERSIONS   | 'click_id':'k'                       | 'amount':1                              | false
            CONVERSIONS   | 'amount':80                          | 'amount':-80                            | false
            CONVERSIONS   | 'amount':-30                         | 'amount':-50                            | false
            CONVERSIONS   | 'amount':-30                         | 'amount':30.0,'refund_of':'1'           | true
            CONVERSIONS   | 'amount':-30,'refund_of':'o'         | 'amount':-50,'refund_of':'o'            | true
            CONVERSIONS   | 'amount':-3,'ts':1768070000          | 'amount':-3,'ts':1768070001             | false
            """)
    void messagesOfOneIdAreTheSameOnlyIfTheirMarkedColumnsAre(
            RawTopic topic, String one, String other, boolean isSame) {
        String ids = "{'id':'1','bidid':'1','impression_id':'1','conversion_id':'1',";
        Outcome.Accepted first = accepted(topic, ids + one + "}");
        Outcome.Accepted second = accepted(topic, ids + other + "}");

        assertThat(first.id()).isEqualTo(second.id());
        assertThat(first.identity().equals(second.identity())).isEqualTo(isSame);
    }

    @Test
    void aRefundHasANegativeAmountAnOrderAndNoCost() {
        assertThat(job.rows(
                                RawTopic.CONVERSIONS,
                                Fixture.json("{'conversion_id':'r','refund_of':'o','amount':8,'cost_usd':1}"))
                        .get(0))
                .containsEntry("amount", new BigDecimal("-8.000000"))
                .containsEntry("spend_usd", null)
                .containsEntry("warnings", List.of("amount:normalized", "cost_usd:dropped"));
        assertThat(job.normalize(RawTopic.CONVERSIONS, Fixture.json("{'conversion_id':'r','refund_of':'o'}")))
                .asString()
                .contains("a refund needs an amount");
    }

    @Test
    void aRowRecordsWhatItsEventGaveItself() {
        String impression =
                "{'impression_id':'i','media_type':'Video','gdpr':0,'lmt':1,'win_price':'audit','multiplier':'x','win_currency':'EUR','request_id':'r'}";

        assertThat(job.rows(RawTopic.IMPRESSIONS, Fixture.json(impression)).get(0))
                .containsEntry("media_type", "video")
                .containsEntry(
                        "own_columns",
                        List.of("request_id", "win_currency", "multiplier", "is_lmt", "media_type", "is_audit"));
    }
}
