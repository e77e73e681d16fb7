package io.bidlake.watch.delivery;

import io.bidlake.services.Deployment;
import io.bidlake.services.Failure;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.RangeAssignor;
import org.apache.kafka.common.TopicPartition;

/** The consumer groups by which monitors share the work, and take over that of one that has died. */
public final class Groups {
    private Groups() {}

    /** Its rebalances take all partitions away first. One that is alive keeps them, however long its receiver takes. */
    public static KafkaConsumer<byte[], byte[]> newMember(Deployment deployment, String group) {
        return deployment.newConsumer(Map.of(
                "group.id", group,
                "group.protocol", "classic",
                "partition.assignment.strategy", RangeAssignor.class.getName(),
                "isolation.level", "read_committed",
                "enable.auto.commit", "false",
                "max.poll.records", "100",
                "fetch.max.wait.ms", "500",
                "session.timeout.ms", "10000",
                "heartbeat.interval.ms", "1000",
                "max.poll.interval.ms", Long.toString(Duration.ofDays(1).toMillis())));
    }

    public static List<TopicPartition> partitions(KafkaConsumer<?, ?> member, String topic) {
        List<TopicPartition> partitions = member.partitionsFor(topic).stream()
                .map(each -> new TopicPartition(topic, each.partition()))
                .toList();
        if (partitions.isEmpty()) {
            throw new Failure("The topic " + topic + " does not exist; run ./bidlake apply.");
        }
        return partitions;
    }
}
