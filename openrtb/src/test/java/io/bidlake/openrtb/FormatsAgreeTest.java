package io.bidlake.openrtb;

import static org.assertj.core.api.Assertions.assertThat;

import io.bidlake.schemas.RawTopic;
import java.util.HashSet;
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
                assertThat(job.normalize(topic, avro)).as("%s", event.avro()).isEqualTo(ofJson);
            }
        }
        assertThat(accepted).isBetween(EVENTS / 5, EVENTS - 1);
    }

    @Test
    void damagedMessagesEndInRowsOrRejects() {
        Random random = new Random(1);
        Set<Class<?>> outcomes = new HashSet<>();
        for (byte[] seed : NormalizerFuzzer.seeds()) {
            for (int count = 0; count < 40; count++) {
                byte[] damaged = seed.clone();
                random.ints(random.nextInt(1, 4), 0, damaged.length)
                        .forEach(place -> damaged[place] = (byte) random.nextInt());
                outcomes.add(NormalizerFuzzer.outcomeOf(damaged).getClass());
            }
        }
        assertThat(outcomes).containsExactlyInAnyOrder(Outcome.Accepted.class, Outcome.Rejected.class);
    }
}
