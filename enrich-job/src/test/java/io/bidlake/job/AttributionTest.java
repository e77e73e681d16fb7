package io.bidlake.job;

import static io.bidlake.schemas.RawTopic.CLICKS;
import static io.bidlake.schemas.RawTopic.CONVERSIONS;
import static io.bidlake.schemas.RawTopic.IMPRESSIONS;
import static org.assertj.core.api.Assertions.assertThat;

import io.bidlake.schemas.Dataset;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class AttributionTest extends Stories {
    @Test
    void aConversionGoesToItsClickElseTheUsersLastElseNone() throws Exception {
        at(0, CLICKS, "{'click_id':'first','user_id':'u','campaign_id':'one'}");
        at(60, CLICKS, "{'click_id':'second','user_id':'u','campaign_id':'two'}");
        at(0, CLICKS, "{'click_id':'private','user_id':'p','campaign_id':'one','lmt':1}");
        at(100, CONVERSIONS, "{'conversion_id':'named','click_id':'first','user_id':'u','amount':10,'currency':'EUR'}");
        at(100, CONVERSIONS, "{'conversion_id':'last','user_id':'u'}");
        at(100, CONVERSIONS, "{'conversion_id':'misnamed','click_id':'nope','user_id':'u'}");
        at(100, CONVERSIONS, "{'conversion_id':'reported-late','user_id':'u','ts':" + (Story.NOW + 30_000) + "}");
        at(100, CONVERSIONS, "{'conversion_id':'untracked','user_id':'p'}");
        at(200, CONVERSIONS, "{'conversion_id':'overtook','user_id':'w'}");
        at(205, CLICKS, "{'click_id':'slow','user_id':'w','campaign_id':'three','ts':" + (Story.NOW + 199_000) + "}");
        at(24 * HOUR + 61, CONVERSIONS, "{'conversion_id':'next-day','user_id':'u','amount':10,'currency':'EUR'}");
        // More clicks than are kept for a user, all after the conversions.
        IntStream.range(0, 30)
                .forEach(count -> at(300 + count, CLICKS, "{'click_id':'many-" + count + "','user_id':'w'}"));

        ends(run -> assertThat(run.lines(
                        Dataset.CONVERSIONS, "conversion_id", "attribution", "click_id", "campaign_id", "revenue_usd"))
                .containsExactly(
                        "last|LAST_CLICK|second|two|null",
                        "misnamed|LAST_CLICK|second|two|null",
                        "named|NAMED_CLICK|first|one|11",
                        "next-day|ORGANIC|null|null|20",
                        "overtook|LAST_CLICK|slow|three|null",
                        "reported-late|LAST_CLICK|first|one|null",
                        "untracked|ORGANIC|null|null|null"));
    }

    @Test
    void aConversionStaysWithTheAdvertiserThatItNames() throws Exception {
        at(0, CLICKS, "{'click_id':'s','user_id':'u','advertiser_id':'shoes','campaign_id':'boots'}");
        at(10, CLICKS, "{'click_id':'b','user_id':'u','advertiser_id':'bank','campaign_id':'loans'}");
        at(20, CLICKS, "{'click_id':'n','user_id':'u','campaign_id':'anyones'}");
        at(60, CONVERSIONS, "{'conversion_id':'1','user_id':'u','advertiser_id':'shoes'}");
        at(60, CONVERSIONS, "{'conversion_id':'2','user_id':'u','advertiser_id':'shoes','click_id':'b'}");
        at(60, CONVERSIONS, "{'conversion_id':'3','user_id':'u','campaign_id':'hats'}");

        ends(run -> assertThat(run.lines(
                        Dataset.CONVERSIONS,
                        "conversion_id",
                        "attribution",
                        "click_id",
                        "named_click_id",
                        "campaign_id"))
                .containsExactly("1|LAST_CLICK|s|null|boots", "2|LAST_CLICK|s|b|boots", "3|ORGANIC|null|null|hats"));
    }

    @Test
    void aClickThatComesBeforeItsRestrictedImpressionEarnsNothing() throws Exception {
        for (String flag : List.of("coppa", "test", "harmless")) {
            at(0, CLICKS, "{'click_id':'%s','impression_id':'%1$s','user_id':'%1$s'}".formatted(flag));
            at(2, IMPRESSIONS, "{'impression_id':'%s','%1$s':1}".formatted(flag));
            at(60, CONVERSIONS, "{'conversion_id':'%s','user_id':'%1$s'}".formatted(flag));
        }

        ends(run -> assertThat(run.lines(Dataset.CONVERSIONS, "conversion_id", "attribution"))
                .containsExactly("coppa|ORGANIC", "harmless|LAST_CLICK", "test|ORGANIC"));
    }

    @Test
    void theWindowOfANamedClickGoesByEventTime() throws Exception {
        long day = 24 * HOUR * 1_000L;
        long clicked = Story.NOW - 20 * day;
        backfill(0, CLICKS, "{'click_id':'k','campaign_id':'c','lmt':1,'ts':" + clicked + "}");
        Map.of("19-days-after", 19 * day, "a-day-after", day, "a-day-before", -day, "a-minute-before", -60_000L)
                .forEach((id, delay) -> backfill(
                        1,
                        CONVERSIONS,
                        "{'conversion_id':'" + id + "','click_id':'k','ts':" + (clicked + delay) + "}"));

        ends(run -> assertThat(run.lines(Dataset.CONVERSIONS, "conversion_id", "attribution", "campaign_id", "is_lmt"))
                .containsExactly(
                        "19-days-after|ORGANIC|null|null",
                        "a-day-after|NAMED_CLICK|c|true",
                        "a-day-before|ORGANIC|null|null",
                        "a-minute-before|NAMED_CLICK|c|true"));
    }
}
