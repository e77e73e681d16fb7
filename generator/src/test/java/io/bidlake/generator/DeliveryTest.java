package io.bidlake.generator;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.bidlake.schemas.RawTopic;
import io.bidlake.schemas.RejectReason;
import io.bidlake.settings.Profile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DeliveryTest {
    private static final long NOW = 1_800_000_000_000L;
    private static final long HOUR = 3_600_000;
    private static final String RUN = "--seed=4 --requests=400 --untidy --click-rate=0.5 --invalid-rate=0.1";

    private static List<Message> play(String flags) {
        List<Message> messages = new ArrayList<>();
        Feeds.play(Traffic.of((RUN + " " + flags).split(" ")), NOW, messages::add);
        return messages;
    }

    private static List<String> sent(List<Message> messages, RawTopic topic, long lag) {
        return messages.stream()
                .filter(message -> message.topic() == topic)
                .map(message -> (message.sendAt() - lag)
                        + new String(OpenRtbJson.encode(message.draft().record()), UTF_8))
                .toList();
    }

    private static Totals write(Path directory, String... more) {
        List<String> flags = new ArrayList<>(List.of(RUN.split(" ")));
        flags.addAll(List.of("--start=2025-01-01T00:00:00Z", "--output=" + directory));
        flags.addAll(List.of(more));
        return new Generator(Traffic.of(flags.toArray(String[]::new)), new Profile(Map.of()), Ledger.RATES).run();
    }

    @ParameterizedTest
    @ValueSource(strings = {"--rate=0.01", "--history=6h"})
    void aLagMovesOnlyTheSending(String pace) {
        List<Message> prompt = play(pace);
        List<Message> lagging = play(pace + " --lag bid-responses=2h --lag impressions=1h");
        Map<RawTopic, Long> lags = Map.of(RawTopic.BID_RESPONSES, 2 * HOUR, RawTopic.IMPRESSIONS, HOUR);

        for (RawTopic topic : RawTopic.values()) {
            assertThat(sent(lagging, topic, lags.getOrDefault(topic, 0L))).isEqualTo(sent(prompt, topic, 0));
        }
        assertThat(lagging)
                .isSortedAccordingTo(Comparator.comparingLong(message ->
                        pace.startsWith("--rate") ? message.sendAt() : lags.getOrDefault(message.topic(), 0L)));
    }

    @Test
    void aSimulatedClockNeverStampsALagInTheFuture() {
        String flags = "--requests=1 --history=1h --simulate-clock --lag=clicks=2h";

        assertThat(Traffic.of(flags.split(" ")).start(NOW)).isEqualTo(NOW - 3 * HOUR);
        assertThatThrownBy(() -> Traffic.of((flags + " --until=" + Instant.now()).split(" "))
                        .validate())
                .hasMessageContaining("--lag");
    }

    @Test
    void filesHoldWhatIsCountedAndPartsMakeTheSameRun(@TempDir Path whole, @TempDir Path parts) throws IOException {
        Totals totals = write(whole);

        assertThat(write(parts, "--only=clicks").toJson()).isEqualTo(totals.toJson());
        assertThat(parts.toFile().list()).containsExactly("clicks.jsonl");
        write(parts, "--only=bid-requests,bid-responses,impressions,conversions,tracking-events");
        assertThat(totals.rejects())
                .containsOnlyKeys(RejectReason.DUPLICATE, RejectReason.MISSING_FIELD, RejectReason.INVALID_VALUE);
        ObjectMapper json = new ObjectMapper();
        for (String topic : RawTopic.names()) {
            List<String> lines = Files.readAllLines(whole.resolve(topic + ".jsonl"));
            assertThat(parts.resolve(topic + ".jsonl")).hasSameBinaryContentAs(whole.resolve(topic + ".jsonl"));
            assertThat((long) lines.size()).isEqualTo(totals.topics().get(topic).sent());
            for (String line : lines) {
                assertThat(json.readTree(line).isObject()).isTrue();
            }
        }
    }
}
