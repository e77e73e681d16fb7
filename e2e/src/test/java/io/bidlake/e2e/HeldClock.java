package io.bidlake.e2e;

import java.time.Duration;
import java.util.Map;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;

/** Stops the stream's clock with an open transaction, so that children wait in state, across restarts too. */
final class HeldClock {
    private static final Map<String, String> PRODUCER =
            Map.of("transactional.id", "held-clock", "transaction.timeout.ms", "3600000");

    private HeldClock() {}

    static void hold(Stack stack) {
        stack.with(deployment -> {
            KafkaProducer<byte[], byte[]> producer = deployment.newProducer(PRODUCER);
            try {
                producer.initTransactions();
                producer.beginTransaction();
                return producer.send(new ProducerRecord<>("bid-requests", 1, null, new byte[1]))
                        .get();
            } finally {
                // A graceful close would abort the transaction.
                producer.close(Duration.ZERO);
            }
        });
    }

    static void letGo(Stack stack) {
        stack.with(deployment -> {
            try (KafkaProducer<byte[], byte[]> successor = deployment.newProducer(PRODUCER)) {
                successor.initTransactions();
            }
            return null;
        });
    }
}
