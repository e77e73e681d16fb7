package io.bidlake.e2e;

import static io.bidlake.schemas.RawTopic.BID_REQUESTS;
import static io.bidlake.schemas.RawTopic.BID_RESPONSES;
import static io.bidlake.schemas.RawTopic.CLICKS;
import static io.bidlake.schemas.RawTopic.CONVERSIONS;
import static io.bidlake.schemas.RawTopic.IMPRESSIONS;

import java.util.Random;
import java.util.stream.IntStream;

/** Seeded auctions whose ids, dimensions and flags collide, contradict each other and go missing. */
final class TangledStory {
    private final Random random;
    private final Feeds feeds;

    private TangledStory(Feeds feeds, long seed) {
        this.random = new Random(seed);
        this.feeds = feeds;
    }

    /** One seed gives the same story under any prefix of its ids. */
    static Feeds into(Feeds feeds, String prefix, long seed, int auctions) {
        TangledStory story = new TangledStory(feeds, seed);
        IntStream.range(0, auctions).forEach(auction -> story.auction(prefix + auction, auction * 10L));
        return feeds;
    }

    private String one(String... choices) {
        return choices[random.nextInt(choices.length)];
    }

    private String maybe(double chance, String field, String... values) {
        String value = one(values);
        return random.nextDouble() < chance ? ",'" + field + "':" + value : "";
    }

    private String flags(double chance) {
        return maybe(chance, "coppa", "0", "1") + maybe(chance, "gdpr", "0", "1") + maybe(chance / 2, "gpc", "0", "1");
    }

    /** A notice that waits for its parent's consent is masked for good, so it does depend on the order. */
    private static String withConsent(String fields) {
        return fields.contains("'gdpr':1") && !fields.contains("consent")
                ? fields + ",'consent':'CQvu8UAQvu8UAACAAAENAAFgAIAAAAAAAAAAAAAAAAAA.IAAA'"
                : fields;
    }

    private String price() {
        // Prices that end in 5, with the rates' digits, make ties for the rounding.
        return random.nextInt(4) + "." + one("000005", "5", "000015", "123457");
    }

    private void auction(String id, long time) {
        for (int request = random.nextInt(3); request > 0; request--) {
            String imp = "{'id':'%s','" + one("banner", "video") + "':{}"
                    + maybe(0.3, "qty", "{'multiplier':0.5}", "{'multiplier':1.000001}") + maybe(0.2, "exp", "1", "60")
                    + "}";
            feeds.at(
                    time,
                    BID_REQUESTS,
                    "'id':'" + id + "','source':{'tid':'" + request + "'},'imp':["
                            + one(imp.formatted("a"), imp.formatted("b"), imp.formatted("a") + ",{'id':'b'}") + "]"
                            + maybe(
                                    0.8,
                                    "site",
                                    "{'domain':'x.example','publisher':{'id':'p'}}",
                                    "{'publisher':{'id':'q'}}")
                            + maybe(
                                    0.7,
                                    "user",
                                    "{'id':'" + id + "-u'}",
                                    "{'id':'" + id
                                            + "-v','consent':'CQvu8UAQvu8UAACAAAENAAFgAIAAAAAAAAAAAAAAAAAA.IAAA'}")
                            + maybe(
                                    0.6,
                                    "device",
                                    "{'geo':{'country':'FRA'}}",
                                    "{'geo':{'country':'DEU'},'devicetype':4}",
                                    "{'ua':'curl/8.1'}")
                            + ",'regs':{'x':0" + flags(0.15) + "}" + maybe(0.1, "test", "1"));
        }
        for (int response = random.nextInt(4); response > 0; response--) {
            feeds.at(
                    time + 1,
                    BID_RESPONSES,
                    "'id':'" + id + "','bidid':'" + response + "'" + maybe(0.5, "cur", "'EUR'", "'JPY'", "'GBP'")
                            + ",'seatbid':[{'x':0" + maybe(0.8, "seat", "'s'", "'t'") + ",'bid':[{'price':" + price()
                            + maybe(0.8, "id", "'1'", "'2'") + maybe(0.8, "impid", "'a'", "'b'")
                            + maybe(0.8, "cid", "'c'", "'d'")
                            + maybe(0.6, "adomain", "['shoes.example']", "['bank.example']")
                            + maybe(0.4, "ext", "{'advertiser_id':'shoes'}", "{'advertiser_id':'bank'}")
                            + maybe(0.3, "mtype", "1", "2") + maybe(0.2, "dealid", "'deal'")
                            + maybe(0.2, "exp", "1", "60") + "}]}]");
        }
        for (int notice = 0; notice < 3; notice++) {
            notices(id, id + "-" + notice, time + 2 + notice);
        }
    }

    private void notices(String auction, String id, long time) {
        feeds.at(
                time,
                IMPRESSIONS,
                "'impression_id':'" + id + "'" + maybe(0.95, "request_id", "'" + auction + "'")
                        + maybe(0.9, "win_price", price(), price(), price(), "'AUDIT'")
                        + maybe(0.2, "win_currency", "'EUR'", "'USD'")
                        + maybe(0.1, "multiplier", "2", "'junk'") + claims(0.3) + own(auction));
        feeds.at(
                time + 1,
                CLICKS,
                "'click_id':'" + id + "'"
                        + maybe(0.8, "impression_id", "'" + id + "'", "'" + auction + "-0'", "'" + auction + "-lost'")
                        + maybe(0.4, "request_id", "'" + auction + "'") + maybe(0.5, "cost", price())
                        + maybe(0.3, "cost_currency", "'EUR'", "'JPY'")
                        + claims(0.1) + own(auction));
        feeds.at(
                time + Long.parseLong(one("0", "2", "9", "-90", "86401", "90000")),
                CONVERSIONS,
                "'conversion_id':'" + id + "'"
                        + maybe(0.5, "click_id", "'" + id + "'", "'" + id + "'", "'" + auction + "-lost'")
                        + maybe(0.7, "user_id", "'" + auction + "-u'", "'" + auction + "-v'")
                        + maybe(0.8, "amount", price()) + maybe(0.5, "currency", "'GBP'", "'JPY'")
                        + maybe(0.3, "advertiser_id", "'shoes'", "'bank.example'")
                        + maybe(0.2, "campaign_id", "'c'", "'d'") + withConsent(flags(0.05)));
    }

    private String claims(double chance) {
        return maybe(chance, "imp_id", "'a'", "'b'")
                + maybe(chance, "bidder_id", "'s'", "'t'")
                + maybe(chance, "bid_id", "'1'", "'2'")
                + maybe(chance / 2, "response_id", "'1'", "'2'")
                + maybe(chance, "campaign_id", "'c'", "'d'")
                + maybe(chance / 2, "advertiser_id", "'shoes'", "'bank.example'")
                + maybe(chance / 2, "publisher_id", "'p'", "'q'");
    }

    private String own(String auction) {
        return maybe(0.2, "country", "'FRA'", "'DEU'")
                + maybe(0.3, "user_id", "'" + auction + "-u'")
                + withConsent(
                        flags(0.05) + maybe(0.05, "consent", "'CQvu8UAQvu8UAACAAAENAAFgAIAAAAAAAAAAAAAAAAAA.IAAA'"))
                + maybe(0.05, "test", "0", "1");
    }
}
