package io.bidlake.e2e;

import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * What a stack would bill from, at one moment.
 *
 * @param campaigns gross totals, a line for each campaign by the metrics and another by the facts
 * @param rows of each table that messages end in, but for the rejects
 * @param duplicates by raw topic
 * @param invalid the other rejects, by raw topic
 */
record Books(List<String> campaigns, Map<String, Long> rows, Map<String, Long> duplicates, Map<String, Long> invalid) {
    private static final String CAMPAIGNS = """
            SELECT campaign_id, source, sum(impressions), sum(clicks), sum(conversions), sum(spend_usd), sum(revenue_usd) FROM (
              SELECT 'metrics' AS source, campaign_id, impressions, clicks, conversions, spend_usd, revenue_usd FROM db.metrics_day
              UNION ALL SELECT 'facts', campaign_id, 1, 0, 0, spend_usd, NULL FROM db.impressions
              UNION ALL SELECT 'facts', campaign_id, 0, 1, 0, spend_usd, NULL FROM db.clicks
              UNION ALL SELECT 'facts', campaign_id, 0, 0, 1, NULL, revenue_usd FROM db.conversions)
            GROUP BY 1, 2 ORDER BY 1, 2""";

    private static final String ROWS = Stream.of(
                    "bid_requests",
                    "bid_responses",
                    "no_bids",
                    "impressions",
                    "clicks",
                    "conversions",
                    "flagged_events")
            .map(table -> "SELECT '" + table + "', count(*) FROM db." + table)
            .collect(Collectors.joining(" UNION ALL "));

    private static final String REJECTS =
            "SELECT source_topic, count(*) FROM quarantine.rejected_events WHERE reason %s 'DUPLICATE' GROUP BY 1";

    static Books of(Stack stack) {
        return new Books(stack.lines(CAMPAIGNS), counts(stack, ROWS), duplicates(stack), invalid(stack));
    }

    static Map<String, Long> duplicates(Stack stack) {
        return counts(stack, REJECTS.formatted("="));
    }

    static Map<String, Long> invalid(Stack stack) {
        return counts(stack, REJECTS.formatted("<>"));
    }

    private static Map<String, Long> counts(Stack stack, String sql) {
        return stack.query(sql).stream()
                .collect(Collectors.toMap(row -> (String) row.get(0), row -> (Long) row.get(1)));
    }
}
