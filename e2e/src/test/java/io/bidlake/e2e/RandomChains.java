package io.bidlake.e2e;

import static io.bidlake.e2e.ConnectorEdits.KAFKAS;
import static io.bidlake.e2e.ConnectorEdits.transform;
import static org.assertj.core.api.Assertions.assertThat;

import io.bidlake.services.CatchUp;
import io.bidlake.services.Topics;
import io.bidlake.services.landing.Landings;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Random chains of transforms on the clicks' connector. {@code -Dseed} picks others, and {@code -Dchains} more. */
final class RandomChains {
    private static final List<String> TEXTS =
            List.of("campaign_id", "advertiser_id", "cost_currency", "creative_id", "click_url");
    private static final List<String> OTHERS =
            List.of("spend_usd", "cost", "is_test", "is_late", "source_offset", "event_timestamp");
    private static final String METRICS =
            "SELECT campaign_id, advertiser_id, sum(clicks), sum(billable_spend_usd) FROM db.metrics_day GROUP BY 1, 2";

    private final Stack stack;
    private final List<String> earlierMetrics;
    private final Random random = new Random(Long.getLong("seed", 1));
    private final List<String> bill = new ArrayList<>();

    RandomChains(Stack stack) {
        this.stack = stack;
        this.earlierMetrics = stack.lines(METRICS);
    }

    private String pick(List<String> choices) {
        return choices.get(random.nextInt(choices.size()));
    }

    private Map<String, String> link(String alias) {
        String text = pick(TEXTS);
        String any = random.nextBoolean() ? text : pick(OTHERS);
        Map<String, String> link = switch (random.nextInt(9)) {
            case 0 -> transform(alias, KAFKAS + "ReplaceField$Value", "exclude", any);
            case 1 -> transform(alias, KAFKAS + "ReplaceField$Value", "renames", any + ":my_" + any);
            case 2 ->
                transform(alias, KAFKAS + "MaskField$Value", "fields", pick(List.of(text, "spend_usd", "is_test")));
            case 3 -> transform(alias, KAFKAS + "InsertField$Value", "static.field", alias, "static.value", "x");
            case 4 ->
                transform(
                        alias,
                        KAFKAS + "Cast$Value",
                        "spec",
                        pick(List.of("source_row_index:int16", "is_late:string")));
            case 5 -> transform(alias, KAFKAS + "Filter", "predicate", "some");
            case 6 ->
                transform(
                        alias,
                        "io.bidlake.connect.Redact$Value",
                        "fields",
                        any,
                        "action",
                        pick(List.of("null", "coarsen")));
            case 7 ->
                transform(
                        alias,
                        "io.bidlake.connect.Pseudonymize$Value",
                        "fields",
                        text,
                        "key",
                        "${env:BIDLAKE_PSEUDONYM_KEY}");
            default -> transform(alias, KAFKAS + "Flatten$Value");
        };
        if (random.nextInt(3) == 0) {
            link.put("transforms." + alias + ".predicate", "some");
        }
        return link;
    }

    private Map<String, String> chain() {
        Map<String, String> chain = new LinkedHashMap<>(Map.of(
                "predicates", "some",
                "predicates.some.type", "io.bidlake.connect.FieldMatches$Value",
                "predicates.some.when", pick(List.of("is_test?", "cost? > 5"))));
        IntStream.range(0, 1 + random.nextInt(3)).forEach(index -> chain.putAll(link("link" + index)));
        if (random.nextInt(3) == 0) {
            chain.putAll(transform(
                    "route",
                    "io.bidlake.connect.RouteToTable$Value",
                    "field",
                    "device_type",
                    "table.format",
                    "db.clicks_{}",
                    "fallback",
                    "db.clicks_other"));
            chain.putAll(Map.of("iceberg.tables.dynamic-enabled", "true", "iceberg.tables.route-field", "_table"));
        }
        return chain;
    }

    private void sendClicks(String campaign) {
        BigDecimal small = BigDecimal.valueOf(1 + random.nextInt(499), 2);
        BigDecimal large = BigDecimal.valueOf(501 + random.nextInt(499), 2);
        String click = "{\"click_id\":\"" + campaign + "-%s\",\"campaign_id\":\"" + campaign
                + "\",\"advertiser_id\":\"a\",\"cost\":%s,\"test\":%d}";
        stack.produce(
                "clicks",
                click.formatted("small", small, 0),
                click.formatted("large", large, 0),
                click.formatted("test", 77, 1));
        bill.add(campaign + "|a|2|" + Stack.text(small.add(large)));
    }

    private void assertMetricsAreRight() {
        stack.awaitLines(
                METRICS, Stream.concat(earlierMetrics.stream(), bill.stream()).toArray(String[]::new));
    }

    private List<String> facts() {
        return stack.lines(
                "SELECT campaign_id, advertiser_id, count(*), sum(spend_usd) FROM db.all_clicks WHERE click_id LIKE 'campaign-%' AND NOT is_test AND unbillable_reason IS NULL GROUP BY 1, 2 ORDER BY 1, 2");
    }

    void assertTheMoneyIsRightOrUntouchedAfterEveryCommand() {
        ConnectorEdits edits = new ConnectorEdits(stack);
        for (int round = 0; round < Integer.getInteger("chains", 8); round++) {
            Map<String, String> chain = chain();
            System.out.println("CHAIN " + chain);
            edits.edit("clicks", chain);
            sendClicks("campaign-" + round);
            assertMetricsAreRight();
            stack.with(deployment -> {
                try (Topics topics = new Topics(deployment)) {
                    new CatchUp(deployment, topics, CatchUp.PATIENCE, status -> {}).awaitCommitted();
                    // So that the facts below are those of any new table too.
                    return Landings.refreshed(deployment);
                }
            });
            List<String> before = facts();
            for (String command : List.of("verify", "settle --accept", "maintain --reconcile --accept")) {
                Shell.Result result = stack.bidlake((Object[]) command.split(" "));
                System.out.println("  " + command + ": " + result.exitCode());

                assertMetricsAreRight();
                assertThat(facts()).as(command).isEqualTo(before);
                if (result.exitCode() != 0) {
                    assertThat(result.out() + result.err())
                            .as(command)
                            .containsAnyOf("Connector clicks", "dead-letters.clicks");
                } else if (!command.startsWith("settle")) {
                    assertThat(before).as(command).containsExactlyInAnyOrderElementsOf(bill);
                }
            }
            edits.takeBack("clicks");
            stack.bidlake("dead-letters", "--retry").ok();
            stack.bidlake("repair").ok();

            assertMetricsAreRight();
            assertThat(facts()).containsExactlyInAnyOrderElementsOf(bill);
        }
    }
}
