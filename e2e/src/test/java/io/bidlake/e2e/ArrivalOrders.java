package io.bidlake.e2e;

import static io.bidlake.schemas.RawTopic.BID_REQUESTS;
import static io.bidlake.schemas.RawTopic.BID_RESPONSES;
import static io.bidlake.schemas.RawTopic.CLICKS;
import static io.bidlake.schemas.RawTopic.CONVERSIONS;
import static io.bidlake.schemas.RawTopic.IMPRESSIONS;
import static org.assertj.core.api.Assertions.assertThat;

import io.bidlake.lake.FactTable;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Sends one tangled story in several orders, and holds settlement to the job, and the settled rows to the events alone. */
record ArrivalOrders(Stack stack) {
    private static final int AUCTIONS = 400;
    private static final long SEED = Long.getLong("seed", 1);

    /** A line for each row of the story, with every column that does not tell which copy of the story it is. */
    private List<String> rows(String prefix, String... leftOut) {
        List<String> rows = new ArrayList<>();
        for (FactTable table : FactTable.NOTICES) {
            String columns = table.dataset().schema().getFields().stream()
                    .map(column -> column.name())
                    .filter(name -> !name.startsWith("source_")
                            && !name.equals("received_at")
                            && !List.of(leftOut).contains(name))
                    .map(name -> "'%s=' || json_format(CAST(%s AS json))"
                            .formatted(
                                    name,
                                    switch (name) {
                                        case "user_id" -> "user_id IS NOT NULL";
                                        case "warnings" -> "array_sort(warnings)";
                                        default ->
                                            name.endsWith("_timestamp") || name.endsWith("_at")
                                                    ? "to_iso8601(" + name + ")"
                                                    : name;
                                    }))
                    .collect(Collectors.joining(", "));
            stack.lines("SELECT concat_ws(' ', " + columns + ") FROM "
                            + table.dataset().table() + " WHERE " + table.id() + " LIKE '" + prefix + "%'")
                    .forEach(row -> rows.add(row.replace(prefix, "")));
        }
        return rows;
    }

    /** Names each row that differs by its first column, with only the values that do. */
    private static void assertSame(List<String> actual, List<String> expected) {
        Set<String> found = cells(actual);
        Set<String> due = cells(expected);
        assertThat(Stream.concat(
                                found.stream()
                                        .filter(cell -> !due.contains(cell))
                                        .map(cell -> cell + " (actual)"),
                                due.stream()
                                        .filter(cell -> !found.contains(cell))
                                        .map(cell -> cell + " (expected)"))
                        .sorted()
                        .limit(60))
                .isEmpty();
        assertThat(actual).hasSameSizeAs(expected);
    }

    private static Set<String> cells(List<String> rows) {
        return rows.stream()
                .map(row -> List.of(row.split(" ")))
                .flatMap(cells -> cells.stream().map(cell -> cells.get(0) + " " + cell))
                .collect(Collectors.toSet());
    }

    void assertThatAllSettleAlike() {
        TangledStory.into(new Feeds(stack, 3), "fwd-", SEED, AUCTIONS)
                .land(BID_REQUESTS, BID_RESPONSES)
                .land(IMPRESSIONS)
                .land(CLICKS)
                .land(CONVERSIONS);
        TangledStory.into(new Feeds(stack, 3), "rev-", SEED, AUCTIONS)
                .land(CONVERSIONS)
                .land(CLICKS)
                .land(IMPRESSIONS)
                .land(BID_REQUESTS, BID_RESPONSES);
        TangledStory.into(new Feeds(stack, 3), "late-", SEED, AUCTIONS)
                .land(IMPRESSIONS)
                .land(CLICKS)
                .land(CONVERSIONS)
                .land(BID_REQUESTS, BID_RESPONSES);
        List<String> streamed = rows("fwd-");
        assertThat(streamed).hasSize(9 * AUCTIONS);
        assertThat(String.join("\n", streamed))
                .contains(
                        "bid_id:ambiguous",
                        "bid_id:conflict",
                        "request_id:ambiguous",
                        "win_currency:no_rate",
                        "LAST_CLICK",
                        "NAMED_CLICK",
                        "ABOVE_BID",
                        "EXPIRED",
                        "\"BOT\"",
                        "\"AUDIT\"");
        List<String> joinsAndPrices = rows("fwd-", "unbillable_reason");

        stack.bidlake("settle").ok();

        assertSame(rows("fwd-", "unbillable_reason"), joinsAndPrices);
        // Only settlement knows repeats.
        assertThat(streamed)
                .containsAll(rows("fwd-").stream()
                        .filter(row -> !row.contains("REPEATED"))
                        .toList());
        assertSame(rows("rev-"), rows("fwd-"));
        // A conversion keeps the privacy signals of a click that it was given to at first.
        String[] kept = {"is_coppa", "is_gdpr", "has_gdpr_consent", "is_opted_out"};
        assertSame(rows("late-", kept), rows("fwd-", kept));
        assertThat(stack.bidlake("settle", "--from=2020-01-01").ok().out()).isEqualTo("Nothing to correct.\n");
        stack.bidlake("verify").ok();
    }
}
