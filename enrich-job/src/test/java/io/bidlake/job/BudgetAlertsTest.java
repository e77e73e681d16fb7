package io.bidlake.job;

import static io.bidlake.schemas.RawTopic.BID_REQUESTS;
import static io.bidlake.schemas.RawTopic.IMPRESSIONS;
import static org.assertj.core.api.Assertions.assertThat;

import io.bidlake.schemas.Dataset;
import java.util.List;
import org.junit.jupiter.api.Test;

class BudgetAlertsTest extends Stories {
    private static List<String> alerts(Run run) {
        return run.lines(
                Dataset.ALERTS,
                "campaign_id",
                "advertiser_id",
                "severity",
                "observed",
                "baseline",
                "is_campaign_id_shared");
    }

    private void spend(String id, String campaign, String advertiser, int dollars, String more) {
        at(
                0,
                IMPRESSIONS,
                "{'impression_id':'%s','campaign_id':'%s','advertiser_id':'%s','win_price':%d%s}"
                        .formatted(id, campaign, advertiser, 1_000 * dollars, more));
    }

    @Test
    void spendWhoseBidCameLateAlertsOnceItIsSettled() throws Exception {
        file("--budgets", "campaign_id,daily_budget_usd\n1,1\n");
        at(0, IMPRESSIONS, "{'impression_id':'i','request_id':'r','bid_id':'b','win_price':3000}");
        bid(40, "r", "USD", "shoes", "'id':'b','price':3000,'cid':'1'");
        ends(run -> {
            assertThat(run.lines(Dataset.IMPRESSIONS, "campaign_id", "spend_usd"))
                    .containsExactly("null|3");
            assertThat(alerts(run)).isEmpty();
        });

        settled("1", "shoes", 3);

        ends(run -> {
            assertThat(alerts(run)).containsExactly("1|shoes|CRITICAL|3.0|1.0|false");
            assertThat(run.lines(Dataset.METRIC_DELTAS, "campaign_id", "spend_usd"))
                    .containsExactly("null|3");
        });
    }

    @Test
    void twoAdvertisersCampaignsOfOneIdAreKeptApart() throws Exception {
        file("--budgets", "campaign_id,advertiser_id,daily_budget_usd\n1,,10\n2,,10\n2,hats,5\n");
        spend("a", "1", "shoes", 6, "");
        spend("b", "1", "hats", 6, "");
        spend("c", "2", "shoes", 6, "");
        spend("d", "2", "hats", 6, "");

        ends(run -> assertThat(alerts(run)).singleElement().asString().startsWith("2|hats|CRITICAL|6.0|5.0|"));
    }

    @Test
    void unbillableSpendUsesNoBudget() throws Exception {
        file("--budgets", "campaign_id,daily_budget_usd\n1,10\n");
        at(0, BID_REQUESTS, "{'id':'crawled','imp':[{}],'device':{'ua':'Googlebot/2.1'}}");
        spend("a", "1", "shoes", 9, "");
        spend("b", "1", "shoes", 5, ",'request_id':'crawled'");

        ends(run -> {
            assertThat(run.lines(Dataset.IMPRESSIONS, "unbillable_reason")).containsExactly("BOT", "null");
            assertThat(alerts(run)).containsExactly("1|shoes|WARNING|9.0|10.0|false");
        });
    }
}
