package io.bidlake.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.bidlake.generator.Totals;
import io.bidlake.schemas.Dataset;
import io.bidlake.schemas.RawTopic;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.kafka.common.TopicPartition;

/** One run of the generator: its own totals, and where in the raw topics it began. */
record GeneratedRun(Stack stack, Map<TopicPartition, Long> starts, JsonNode totals) {
    static final List<String> BILLED = List.of("impressions", "clicks", "conversions", "spend_usd", "revenue_usd");

    static GeneratedRun of(Stack stack, Object... flags) {
        Map<TopicPartition, Long> starts = stack.ends(RawTopic.names());
        Object[] command = Stream.concat(Stream.of("generate", "--json"), Arrays.stream(flags))
                .toArray();
        return new GeneratedRun(stack, starts, stack.bidlake(command).json());
    }

    /** A FROM clause for the table's rows of this run. */
    String rowsOf(Dataset table) {
        boolean rejects = table == Dataset.REJECTED_EVENTS;
        // The generator dates nothing in the future, so such an event is a test's own.
        return table.table() + " WHERE "
                + (rejects ? "true" : "NOT contains(warnings, 'event_timestamp:in_the_future')")
                + starts.entrySet().stream()
                        .filter(start -> rejects
                                || RawTopic.named(start.getKey().topic())
                                        .orElseThrow()
                                        .facts()
                                        .contains(table))
                        .map(start -> " AND NOT ("
                                + (rejects ? "source_topic = '" + start.getKey().topic() + "' AND " : "")
                                + "source_partition = " + start.getKey().partition() + " AND source_offset < "
                                + start.getValue() + ")")
                        .collect(Collectors.joining());
    }

    void assertTablesMatchTotals() {
        for (Dataset table : Stream.concat(
                        Arrays.stream(RawTopic.values()).flatMap(topic -> topic.facts().stream()),
                        Stream.of(Dataset.REJECTED_EVENTS))
                .toList()) {
            assertThat(stack.count(rowsOf(table)))
                    .as(table.table())
                    .isPositive()
                    .isEqualTo(totals.path("rows").path(table.table()).asLong());
        }
        assertThat(stack.lines("SELECT reason, count(*) FROM " + rowsOf(Dataset.REJECTED_EVENTS) + " GROUP BY 1"))
                .containsExactlyInAnyOrderElementsOf(lines(totals.path("rejects")));
        assertSums(Dataset.BID_REQUESTS, "imp_bidfloor", "imp_bidfloor_currency");
        assertSums(Dataset.BID_RESPONSES, "bid_price", "bid_currency");
        assertSums(Dataset.IMPRESSIONS, "win_price", "win_currency");
        assertThat(stack.lines("""
        SELECT coalesce(campaign_id, '%s'), sum(i), sum(c), sum(v), coalesce(sum(spend), 0), coalesce(sum(revenue), 0) FROM (
          SELECT campaign_id, 1 AS i, 0 AS c, 0 AS v, spend_usd AS spend, NULL AS revenue FROM %s AND NOT is_test
          UNION ALL SELECT campaign_id, 0, 1, 0, spend_usd, NULL FROM %s AND NOT is_test
          UNION ALL SELECT campaign_id, 0, 0, 1, NULL, revenue_usd FROM %s AND NOT is_test) GROUP BY 1""".formatted(
                                Totals.ORGANIC,
                                rowsOf(Dataset.IMPRESSIONS),
                                rowsOf(Dataset.CLICKS),
                                rowsOf(Dataset.CONVERSIONS))))
                .containsExactlyInAnyOrderElementsOf(billing(totals));
    }

    /** Holds the metrics of all campaigns against the sum of those totals, gross and net. */
    static void assertSettledAs(Stack stack, JsonNode... runs) {
        List<String> measures = Stream.concat(
                        BILLED.stream(),
                        Stream.of(
                                "unbillable_impressions",
                                "unbillable_clicks",
                                "unbillable_spend_usd",
                                "billable_spend_usd"))
                .toList();
        Map<String, List<JsonNode>> byCampaign = Arrays.stream(runs)
                .flatMap(run -> run.path("campaigns").properties().stream())
                .collect(Collectors.groupingBy(
                        Map.Entry::getKey, Collectors.mapping(Map.Entry::getValue, Collectors.toList())));
        assertThat(stack.lines("SELECT coalesce(campaign_id, '" + Totals.ORGANIC + "'), sum("
                        + String.join("), sum(", measures) + ") FROM db.metrics_day GROUP BY 1"))
                .hasSizeGreaterThan(10)
                .containsExactlyInAnyOrderElementsOf(byCampaign.entrySet().stream()
                        .map(campaign -> campaign.getKey() + "|"
                                + measures.stream()
                                        .map(measure -> Stack.text(campaign.getValue().stream()
                                                .map(sums ->
                                                        sums.required(measure).decimalValue())
                                                .reduce(BigDecimal.ZERO, BigDecimal::add)))
                                        .collect(Collectors.joining("|")))
                        .toList());
        assertThat(
                        stack.lines(
                                "SELECT sum(video_starts), sum(video_completes), sum(viewable_impressions) FROM db.metrics_day"))
                .containsExactly(Stream.of("START", "COMPLETE", "VIEWABLE")
                        .map(type -> Arrays.stream(runs)
                                .flatMap(run -> run.path("tracking").findValues(type).stream())
                                .mapToLong(JsonNode::asLong)
                                .sum())
                        .map(String::valueOf)
                        .collect(Collectors.joining("|")));
    }

    /** One sorted line per campaign of the generator's totals. */
    static List<String> billing(JsonNode totals) {
        return totals.path("campaigns").properties().stream()
                .map(campaign -> campaign.getKey() + "|"
                        + BILLED.stream()
                                .map(column -> Stack.text(
                                        campaign.getValue().path(column).decimalValue()))
                                .collect(Collectors.joining("|")))
                .sorted()
                .toList();
    }

    private void assertSums(Dataset table, String price, String currency) {
        assertThat(stack.lines("SELECT " + currency + ", sum(" + price + ") FROM " + rowsOf(table) + " GROUP BY 1"))
                .as(price)
                .isNotEmpty()
                .containsExactlyInAnyOrderElementsOf(lines(totals.path("sums").path(price)));
    }

    private static List<String> lines(JsonNode numbers) {
        return numbers.properties().stream()
                .map(entry -> entry.getKey() + "|" + Stack.text(entry.getValue().decimalValue()))
                .toList();
    }
}
