package io.bidlake.lake;

import io.bidlake.services.Backend;
import io.bidlake.services.Deployment;
import io.bidlake.services.Failure;
import io.bidlake.services.Topics;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.RangeAssignor;

/**
 * Lets one command at a time rewrite the tables, on any number of machines. The holder is the member of a consumer
 * group that has a topic's only partition. It never polls again, so no rebalance ends until it leaves or dies.
 */
public final class LakeLock implements AutoCloseable {
    private final KafkaConsumer<byte[], byte[]> member;

    /** Waits for its turn. */
    public LakeLock(Deployment deployment, Consumer<String> status) {
        member = deployment.newConsumer(Map.of(
                "group.id", "bidlake-lake",
                "group.protocol", "classic",
                "partition.assignment.strategy", RangeAssignor.class.getName(),
                "enable.auto.commit", "false",
                "auto.offset.reset", "latest",
                "session.timeout.ms", "15000",
                "heartbeat.interval.ms", "1000",
                "max.poll.interval.ms", Long.toString(Duration.ofDays(1).toMillis())));
        try {
            if (member.partitionsFor(Topics.SETTLEMENTS).isEmpty()) {
                throw new Failure("The topic " + Topics.SETTLEMENTS + " does not exist; run ./bidlake apply.");
            }
            member.subscribe(List.of(Topics.SETTLEMENTS));
            status.accept("Waiting for any other settlement or upkeep to end");
            while (member.assignment().isEmpty()) {
                deployment.require(Backend.KAFKA);
                member.poll(Duration.ofMillis(100));
            }
            status.accept("Reading the tables");
        } catch (RuntimeException e) {
            close();
            throw e;
        }
    }

    @Override
    public void close() {
        member.close();
    }
}
