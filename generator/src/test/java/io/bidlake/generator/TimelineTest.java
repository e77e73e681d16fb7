package io.bidlake.generator;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.bidlake.schemas.RawTopic;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.apache.avro.generic.GenericRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TimelineTest {
    private static final long START = 1_800_000_000_000L;

    private static List<Message> run(long start, String... flags) {
        List<Message> messages = new ArrayList<>();
        new Timeline(Traffic.of(flags), start).forEachRemaining(messages::add);
        return messages;
    }

    private static List<String> text(List<Message> messages) {
        return messages.stream()
                .map(message -> new String(OpenRtbJson.encode(message.draft().record()), UTF_8))
                .toList();
    }

    private static List<GenericRecord> records(List<Message> messages, RawTopic topic) {
        return messages.stream()
                .filter(message -> message.topic() == topic)
                .map(message -> message.draft().record())
                .toList();
    }

    @Test
    void aSeedAndAStartFixEveryMessage() {
        List<String> first = text(run(START, "--requests=300", "--seed=5"));

        assertThat(text(run(START, "--requests=300", "--seed=5"))).isEqualTo(first);
        assertThat(text(run(START, "--requests=300", "--seed=6"))).isNotEqualTo(first);
    }

    @Test
    void aSecondRunOfASeedHasIdsOfItsOwn() {
        assertThat(run(START + 1, "--requests=300", "--seed=5"))
                .extracting(Message::key)
                .doesNotContainAnyElementsOf(run(START, "--requests=300", "--seed=5").stream()
                        .map(Message::key)
                        .toList());
    }

    @Test
    void theFunnelFollowsItsRatesAndItsIdsLeadBack() {
        List<Message> messages = run(
                START, "--requests=10000", "--seed=1", "--duplicate-rate=0", "--invalid-rate=0", "--click-rate=0.5");
        List<GenericRecord> answers = records(messages, RawTopic.BID_RESPONSES).stream()
                .filter(response -> response.get("seatbid") != null)
                .toList();
        Set<String> impsWithBids = new HashSet<>();
        for (GenericRecord response : answers) {
            GenericRecord seat = (GenericRecord) ((List<?>) response.get("seatbid")).get(0);
            ((List<?>) seat.get("bid"))
                    .forEach(bid -> impsWithBids.add(response.get("id") + "/" + ((GenericRecord) bid).get("impid")));
        }
        List<GenericRecord> impressions = records(messages, RawTopic.IMPRESSIONS);
        List<GenericRecord> clicks = records(messages, RawTopic.CLICKS);

        assertThat(records(messages, RawTopic.BID_REQUESTS)).hasSize(10_000);
        assertThat(answers.stream()
                        .map(response -> response.get("id"))
                        .distinct()
                        .count())
                .isCloseTo(6_000L, withinPercentage(4));
        assertThat((double) impressions.size()).isCloseTo(impsWithBids.size() * 0.15, withinPercentage(10));
        assertThat((double) clicks.size()).isCloseTo(impressions.size() * 0.5, withinPercentage(10));
        assertThat(impressions)
                .allMatch(impression ->
                        impsWithBids.contains(impression.get("request_id") + "/" + impression.get("imp_id")));
        assertThat(impressions)
                .extracting(impression -> impression.get("impression_id"))
                .containsAll(
                        clicks.stream().map(click -> click.get("impression_id")).toList());
        assertThat(messages).isSortedAccordingTo(Comparator.comparingLong(Message::sendAt));
    }

    @ParameterizedTest
    @CsvSource({
        "--shared-user-rate=2,--shared-user-rate",
        "--lag=bids=1h,--lag",
        "--only=bids,--only",
        "--output=files,--requests",
        "--win-rate=1.5,--win-rate",
        "--requests=0,--requests",
        "--history=1h,--requests",
        "--rate=-1,--rate"
    })
    void aBadSettingIsNamed(String flag, String named) {
        assertThatThrownBy(() -> Traffic.of(flag).validate()).hasMessageContaining(named);
    }
}
