package io.bidlake.e2e;

import java.util.List;

/** One auction and all that follows from it, sent step by step. Its name is its campaign, and each of its ids. */
record Funnel(String name) {
    static final String USER = "returning-user";

    private static final List<String> TOPICS = RawMessages.TOPICS;

    /**
     * Only the request names the publisher and the user, and only the bid the campaign, so the rest must be joined. The
     * app's name gets the request flagged.
     */
    private static final List<String> MESSAGES = List.of(
            "{'id':'%s','imp':[{'id':'1'}],'app':{'name':'casino','publisher':{'id':'publisher'}},'user':{'id':'" + USER
                    + "'}}",
            "{'id':'%s','cur':'USD','seatbid':[{'seat':'s','bid':[{'id':'b','impid':'1','price':3,'cid':'%1$s'}]}]}",
            "{'impression_id':'%s','request_id':'%1$s','imp_id':'1','win_price':2}",
            "{'click_id':'%s','impression_id':'%1$s','cost':0.5}",
            "{'conversion_id':'%s','click_id':'%1$s','amount':7}");

    void sendAll(Stack stack) {
        send(stack, 0, TOPICS.size());
    }

    void sendBefore(Stack stack, String topic) {
        send(stack, 0, TOPICS.indexOf(topic));
    }

    void sendFrom(Stack stack, String topic) {
        send(stack, TOPICS.indexOf(topic), TOPICS.size());
    }

    private void send(Stack stack, int from, int to) {
        for (int step = from; step < to; step++) {
            stack.produce(TOPICS.get(step), MESSAGES.get(step).formatted(name).replace('\'', '"'));
        }
    }

    /** Until each event is there once, joined and billed: 2 / 1000 for the impression and 0.5 for the click. */
    void awaitLanded(Stack stack, String pseudonym) {
        stack.awaitLines(
                """
                SELECT 'request', publisher_id, user_id FROM db.bid_requests WHERE request_id = '%s'
                UNION ALL SELECT 'bid', NULL, NULL FROM db.bid_responses WHERE request_id = '%1$s'
                UNION ALL SELECT 'impression of ' || campaign_id, publisher_id, user_id FROM db.impressions WHERE impression_id = '%1$s'
                UNION ALL SELECT 'click of ' || campaign_id, publisher_id, user_id FROM db.clicks WHERE click_id = '%1$s'
                UNION ALL SELECT 'conversion of ' || campaign_id, attribution, NULL FROM db.conversions WHERE conversion_id = '%1$s'""".formatted(name),
                "request|publisher|" + pseudonym,
                "bid|null|null",
                "impression of " + name + "|publisher|" + pseudonym,
                "click of " + name + "|publisher|" + pseudonym,
                "conversion of " + name + "|NAMED_CLICK|null");
        stack.awaitLines(
                "SELECT sum(impressions), sum(clicks), sum(conversions), sum(spend_usd), sum(revenue_usd)"
                        + " FROM db.metrics_day WHERE campaign_id = '" + name + "'",
                "1|1|1|0.502|7");
    }
}
