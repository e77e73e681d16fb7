package io.bidlake.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.bidlake.schemas.RawTopic;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** A million untidy requests, delivered in every way, must settle to the generator's own gross and net totals. */
class LateFeedSuite {
    @AutoClose
    private final Stack stack = new Stack("late feeds");

    private Shell.Result bidlake(Object... arguments) {
        return stack.shell().startBidlake(arguments).finish(Duration.ofMinutes(40));
    }

    private JsonNode generate(Object... flags) {
        Stack.assumeTrino();
        return bidlake(Stream.concat(
                                Stream.of(
                                        "generate",
                                        "--json",
                                        "--untidy",
                                        "--seed=15",
                                        "--history=8h",
                                        "--requests=" + Long.getLong("requests", 1_000_000)),
                                Arrays.stream(flags))
                        .toArray())
                .json();
    }

    private void settlesTo(JsonNode totals) {
        Instant start = Instant.now();
        System.out.println(bidlake("settle").ok().out() + "With the wait for the backlog, that took "
                + Duration.between(start, Instant.now()).toSeconds() + " s");
        GeneratedRun.assertSettledAs(stack, totals);
        bidlake("verify").ok();
    }

    @Test
    void live() {
        stack.bidlake("up").ok();
        settlesTo(generate());
    }

    /** The job starts afterwards, so that its clock follows the records' simulated times past its real horizon. */
    @ParameterizedTest
    @EnumSource
    void withATopicHeldBackBeyondTheHorizon(RawTopic topic) {
        stack.bidlake("up", "--no-job").ok();
        JsonNode totals = generate("--simulate-clock", "--lag=" + topic.topic() + "=2h");
        stack.bidlake("up").ok();
        settlesTo(totals);
    }

    @Test
    void asFilesInReverseOrder(@TempDir Path folder) {
        stack.bidlake("up").ok();
        JsonNode totals = generate("--output", folder);
        for (int index = RawTopic.values().length - 1; index >= 0; index--) {
            String topic = RawTopic.names().get(index);
            // It exits 1 for the duplicates and the bad messages.
            assertThat(bidlake("send", topic, folder.resolve(topic + ".jsonl")).out())
                    .contains(" accepted, giving ");
        }
        settlesTo(totals);
    }
}
