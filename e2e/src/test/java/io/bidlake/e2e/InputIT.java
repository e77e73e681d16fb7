package io.bidlake.e2e;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.bidlake.schemas.Dataset;
import io.bidlake.schemas.RawTopic;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@Order(5)
class InputIT extends OnSharedStack {
    private static final Path PUBLIC_MESSAGES = Path.of(System.getProperty("openrtb", "../../shared/openrtb"));

    @ParameterizedTest
    @CsvSource({"requests,bid-requests", "responses,bid-responses"})
    void publicMessagesReachTrinoAsExpected(String kind, String topic) throws IOException {
        assumeTrue(
                Files.isDirectory(PUBLIC_MESSAGES),
                "Set -Dopenrtb to a folder with the messages and their expected.tsv.");
        Stack.assumeTrino();
        List<String> expected = new ArrayList<>();
        List<String> rejects = new ArrayList<>();
        for (String[] line : Files.readAllLines(PUBLIC_MESSAGES.resolve("expected.tsv")).stream()
                .map(each -> each.split("\t"))
                .filter(each -> each[0].startsWith(kind))
                .toList()) {
            String text = Files.readString(PUBLIC_MESSAGES.resolve(line[0]));
            boolean gives = !line[2].equals("0");
            // Many share an id.
            file(
                    Path.of(line[0]).getFileName().toString(),
                    gives ? ((ObjectNode) Json.parse(text)).put("id", line[0]).toPrettyString() : text);
            (gives ? expected : rejects).add(gives ? String.join("|", line) : line[1]);
        }
        GeneratedRun before = new GeneratedRun(stack, stack.ends(RawTopic.names()), Json.parse("{}"));

        assertThat(stack.bidlake("send", topic, folder).out())
                .contains(expected.size() + " accepted", rejects.size() + " rejected");

        stack.awaitLines(
                Stream.of("bid_requests", "bid_responses", "no_bids")
                        .map(table -> "SELECT request_id, '" + table + "', count(*) FROM db." + table
                                + " WHERE request_id LIKE '" + kind + "/%' GROUP BY 1")
                        .collect(Collectors.joining(" UNION ALL ")),
                expected.toArray(String[]::new));
        stack.awaitLines(
                "SELECT reason FROM " + before.rowsOf(Dataset.REJECTED_EVENTS), rejects.toArray(String[]::new));
    }

    @Test
    void rejectsAreReplayedOnceAsTheyAreOrCorrected() throws IOException {
        Stack.assumeTrino();
        // Times of its own keep this test's rejects apart from all others.
        String times = "\"received_at\":\"2021-03-04T10:00:00Z\",\"publisher_id\":\"replayed\"";
        stack.produce(
                "clicks",
                "{\"click_id\":\"replay-late\",\"ts\":\"2020-11-04T05:00:00Z\"," + times + "}",
                "{\"click_id\":\"replay-twice\"," + times + "}",
                "{\"click_id\":\"replay-twice\"," + times + "}",
                "{\"klick_id\":\"replay-misspelt\",\"ts\":\"2021-03-04T10:00:00Z\"," + times + "}");
        String quality =
                "SELECT outcome, messages, late FROM db.data_quality WHERE publisher_id = 'replayed' AND hour = TIMESTAMP '2021-03-04 10:00 UTC'";
        stack.awaitLines(quality, "TOO_LATE|1|0", "MISSING_FIELD|1|0", "DUPLICATE|1|0", "ACCEPTED|1|0");
        Path export = folder.resolve("rejects.jsonl");
        Object[] replay = {"replay", "--topic=clicks", "--since=2021-03-04", "--until=2021-03-05"};

        assertThat(stack.bidlake(replay).ok().out()).contains("1 sent again; 0 replayed before; 1 still bad");
        assertThat(stack.bidlake(replay).ok().out()).contains("0 sent again; 1 replayed before; 1 still bad");
        stack.bidlake("replay", "--reason=missing_field,duplicate", "--until=2021-03-05", "--export", export)
                .ok();
        Files.writeString(export, Files.readString(export).replace("klick_id", "click_id"));
        assertThat(stack.bidlake("replay", "--from", export).ok().out())
                .contains("1 sent again", "is still DUPLICATE: its id is unchanged");
        assertThat(stack.bidlake("replay", "--from", export).ok().out()).contains("0 sent again; 1 replayed before");

        stack.awaitLines(quality, "TOO_LATE|1|0", "MISSING_FIELD|1|0", "DUPLICATE|1|0", "ACCEPTED|3|1");
        assertThat(stack.lines("SELECT warning, row_count FROM db.data_warnings WHERE publisher_id = 'replayed'"))
                .containsExactly("event_timestamp:other_name|2");
    }

    @Test
    void aFlaggedEventStaysInItsTableAndIsFlaggedOnce() {
        String request = "{\"id\":\"flagged\",\"imp\":[{}],\"site\":{\"name\":\"Grand Casino\"}}";
        stack.produce(
                "bid-requests",
                request,
                request,
                "{\"id\":\"flagged-too\",\"imp\":[{}],\"device\":{\"ip\":\"10.0.0.1\"}}");

        stack.awaitLines(
                "SELECT event_id, rule, field FROM db.flagged_events JOIN db.bid_requests USING (request_id) WHERE request_id LIKE 'flagged%'",
                "flagged|gambling|site.name", "flagged-too|private-address|device.ip");
    }
}
