package io.bidlake.openrtb;

import static org.assertj.core.api.Assertions.assertThat;

import io.bidlake.schemas.RawTopic;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class FormatsAgreeTest {
    private static final int EVENTS = 500;

    private final Fixture job = new Fixture();

    @ParameterizedTest
    @EnumSource
    void anEventGivesTheSameRowsAsAvroAndAsJson(RawTopic topic) {
        Random random = new Random(20260110);
        int accepted = 0;
        for (int count = 0; count < EVENTS; count++) {
            RandomEvent event = RandomEvent.of(topic, random);
            byte[] avro = job.avro(topic.schema(), event.avro());
            Outcome ofJson = job.normalize(topic, event.json());

            if (ofJson instanceof Outcome.Accepted) {
                assertThat(job.rows(topic, avro)).as("%s", event.avro()).isEqualTo(job.rows(topic, event.json()));
                accepted++;
            } else {
                assertThat(result(job, topic, avro)).as("%s", event.avro()).isEqualTo(result(job, topic, event.json()));
            }
        }
        assertThat(accepted).isBetween(EVENTS / 5, EVENTS - 1);
    }

    @ParameterizedTest
    @EnumSource(names = {"BID_REQUESTS", "BID_RESPONSES"})
    void anAuctionGivesTheSameRowsAsAvroAsJsonAndAsProtobuf(RawTopic topic) {
        Random random = new Random(20260304);
        // A mapping that changes nothing takes every format through its decoder of whole messages.
        Fixture mapped = new Fixture()
                .withMappings("{'" + topic.topic() + "':{'defaults':{'received_at':" + Fixture.NOW + "}}}");
        int accepted = 0;
        for (int count = 0; count < EVENTS; count++) {
            RandomAuction event = RandomAuction.of(topic, random);
            Object expected = result(job, topic, event.jsonBytes());
            for (Fixture reader : List.of(job, mapped)) {
                assertThat(List.of(
                                event.jsonBytes(),
                                event.protobufBytes(),
                                Fixture.gzip(event.protobufBytes()),
                                reader.avro(topic.schema(), event.avro())))
                        .as("%s", event.json())
                        .allSatisfy(message ->
                                assertThat(result(reader, topic, message)).isEqualTo(expected));
            }
            accepted += expected instanceof List ? 1 : 0;
        }
        assertThat(accepted).isBetween(EVENTS / 5, EVENTS - 1);
    }

    private static Object result(Fixture reader, RawTopic topic, byte[] message) {
        return reader.normalize(topic, message) instanceof Outcome.Rejected rejected
                ? rejected.toRow(reader.layouts(), new RawMessage(topic, "", 0, 0, 0, false, null, null))
                        .toMap()
                : reader.rows(topic, message);
    }

    @Test
    void damagedMessagesEndInRowsOrRejects() {
        Random random = new Random(1);
        Set<Class<?>> outcomes = new HashSet<>();
        for (byte[] seed : NormalizerFuzzer.seeds()) {
            for (int count = 0; count < 20; count++) {
                byte[] damaged = seed.clone();
                random.ints(random.nextInt(1, 4), 0, damaged.length)
                        .forEach(place -> damaged[place] = (byte) random.nextInt());
                outcomes.add(NormalizerFuzzer.outcomeOf(damaged).getClass());
            }
        }
        assertThat(outcomes).containsExactlyInAnyOrder(Outcome.Accepted.class, Outcome.Rejected.class);
    }
}
