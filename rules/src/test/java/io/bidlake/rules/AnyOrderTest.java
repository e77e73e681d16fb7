package io.bidlake.rules;

import static io.bidlake.rules.Lake.HOUR;
import static io.bidlake.schemas.Dataset.BID_REQUESTS;
import static io.bidlake.schemas.Dataset.BID_RESPONSES;
import static io.bidlake.schemas.Dataset.CLICKS;
import static io.bidlake.schemas.Dataset.CONVERSIONS;
import static io.bidlake.schemas.Dataset.IMPRESSIONS;
import static org.assertj.core.api.Assertions.assertThat;

import io.bidlake.schemas.Dataset;
import io.bidlake.schemas.rows.Row;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/**
 * Ids collide, contradict each other, go missing and come again over days. A privacy restriction is never lifted, so
 * it does depend on the order, and is left to {@link ReviewTest}.
 */
class AnyOrderTest {
    private final List<Row> story = new ArrayList<>();
    private Random random;

    private String one(String... choices) {
        return choices[random.nextInt(choices.length)];
    }

    private String maybe(double chance, String column, String... values) {
        return random.nextDouble() < chance ? " " + column + "=" + one(values) : "";
    }

    private void add(Dataset dataset, String values) {
        int[] far = {HOUR, -HOUR, 2 * HOUR, 23 * HOUR, 30 * HOUR, 48 * HOUR, 60 * HOUR};
        long second = random.nextInt(-40, 100) + (random.nextInt(4) == 0 ? far[random.nextInt(far.length)] : 0);
        story.add(Lake.event(story.size(), second, dataset, values));
    }

    private void auction(String id) {
        String[] users = {"k1:" + id + "u", "k1:" + id + "v"};
        for (int count = random.nextInt(4); count > 0; count--) {
            add(
                    BID_REQUESTS,
                    "request_id=" + id + " imp_id=" + one("a", "b") + maybe(0.8, "publisher_id", "p", "q")
                            + maybe(0.7, "user_id", users) + maybe(0.6, "device_geo_country", "FRA", "DEU")
                            + maybe(0.3, "imp_multiplier", "0.5", "3") + maybe(0.5, "media_type", "banner", "video")
                            + maybe(0.1, "is_test", "true") + maybe(0.1, "is_bot", "true"));
        }
        for (int count = random.nextInt(4); count > 0; count--) {
            add(
                    BID_RESPONSES,
                    "request_id=" + id + " response_id=" + count + " bid_price=" + one("1", "2.5") + " bid_currency="
                            + one("USD", "EUR", "JPY") + maybe(0.8, "bidder_id", "s", "t")
                            + maybe(0.8, "bid_id", "1", "2")
                            + maybe(0.8, "imp_id", "a", "b") + maybe(0.8, "campaign_id", "c", "d")
                            + maybe(0.6, "advertiser_id", "shoes", "bank")
                            + maybe(0.3, "media_type", "banner", "video"));
        }
        String[] notices = {id + "-0", id + "-1", id + "-2", id + "-3", id + "-4"};
        for (int count = 0; count < 3; count++) {
            add(
                    IMPRESSIONS,
                    "impression_id=" + one(notices) + maybe(0.95, "request_id", id)
                            + maybe(0.9, "win_price", "0.9", "2") + maybe(0.2, "win_currency", "EUR") + claims(0.25));
            add(
                    CLICKS,
                    "click_id=" + one(notices) + maybe(0.8, "impression_id", notices) + maybe(0.4, "request_id", id)
                            + maybe(0.5, "cost", "0.3") + maybe(0.3, "user_id", users) + claims(0.1));
            add(
                    CONVERSIONS,
                    "conversion_id=" + one(notices) + maybe(0.5, "named_click_id", notices)
                            + maybe(0.7, "user_id", users)
                            + maybe(0.8, "amount", "20") + maybe(0.5, "currency", "EUR")
                            + maybe(0.3, "advertiser_id", "shoes", "bank"));
            add(
                    Dataset.TRACKING_EVENTS,
                    "event_id=" + one(notices) + " event_type=" + one("COMPLETE", "COMPLETE", "START", "WIN")
                            + maybe(0.6, "impression_id", notices) + maybe(0.6, "request_id", id) + claims(0.1));
        }
    }

    private String claims(double chance) {
        return maybe(chance, "imp_id", "a", "b")
                + maybe(chance, "bidder_id", "s", "t")
                + maybe(chance, "bid_id", "1", "2")
                + maybe(chance / 2, "response_id", "1", "2")
                + maybe(chance, "campaign_id", "c", "d")
                + maybe(chance / 2, "publisher_id", "p", "q")
                + maybe(chance / 2, "exchange", "adx", "magnite");
    }

    private static List<String> everything(Lake lake) {
        return Stream.of(IMPRESSIONS, CLICKS, CONVERSIONS, Dataset.TRACKING_EVENTS)
                .flatMap(table -> lake.lines(table, table.columns().toArray(String[]::new)).stream())
                .toList();
    }

    @Test
    void roundsAndSweepsInAnyOrderAndBatchingGiveTheRowsOfOneComputation() {
        StringBuilder seen = new StringBuilder();
        for (int seed = 0; seed < 1_000; seed++) {
            random = new Random(seed);
            story.clear();
            auction("x");
            auction("y");
            Lake whole = new Lake().add(story);
            whole.settle();
            assertThat(whole.settle())
                    .as("changes in a second run, seed %d", seed)
                    .isZero();

            Lake batched = new Lake();
            Collections.shuffle(story, random);
            List<Row> unswept = new ArrayList<>();
            for (int from = 0, to; from < story.size(); from = to) {
                to = Math.min(story.size(), from + random.nextInt(1, 10));
                List<Row> batch = story.subList(from, to);
                unswept.addAll(batched.add(batch).settleAround(batch, Candidates.NEAR, random.nextInt(1, 3)));
                unswept.addAll(batch);
                if (to == story.size() || random.nextInt(3) == 0) {
                    batched.settleAround(unswept, batched.rules.policy().joinWindow(), random.nextInt(1, 3));
                    unswept.clear();
                }
            }

            assertThat(everything(batched))
                    .as("seed %d", seed)
                    .zipSatisfy(
                            everything(whole),
                            (row, expected) -> assertThat(row).isEqualTo(expected));
            seen.append(seed < 100 ? everything(whole) : "");
        }
        assertThat(seen)
                .contains("bid_id:ambiguous", "bid_id:conflict", "request_id:ambiguous", "impression_id:resent")
                .contains("LAST_CLICK", "NAMED_CLICK", "REPEATED", "ABOVE_BID", "BOT", "no_rate")
                .contains("NO_IMPRESSION", "impression_id:assumed", "event_id:resent");
    }
}
