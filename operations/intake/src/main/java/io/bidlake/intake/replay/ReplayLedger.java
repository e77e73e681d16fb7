package io.bidlake.intake.replay;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.bidlake.services.Deployment;
import io.bidlake.services.Failure;
import io.bidlake.services.Topics;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;

/** Which rejects have been sent again. It is a topic, so that a message and its entry commit in one transaction. */
public final class ReplayLedger {
    private static final String TOPIC = Topics.REPLAYS;

    private final Set<String> replayed = new HashSet<>();

    public ReplayLedger(Deployment deployment) {
        try (Topics topics = new Topics(deployment)) {
            Map<TopicPartition, Long> ends = topics.ends(List.of(TOPIC));
            if (ends.isEmpty()) {
                throw new Failure("The topic " + TOPIC + " does not exist; run ./bidlake apply.");
            }
            topics.forEach(Map.of(), ends, entry -> {
                replayed.add(new String(entry.key(), UTF_8));
            });
        }
    }

    public boolean has(Reject reject) {
        return replayed.contains(reject.identity());
    }

    /** Gives the entry to write. */
    ProducerRecord<byte[], byte[]> add(Reject reject) {
        replayed.add(reject.identity());
        return new ProducerRecord<>(TOPIC, reject.identity().getBytes(UTF_8), new byte[0]);
    }
}
