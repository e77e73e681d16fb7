package io.bidlake.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import io.bidlake.local.Broker;
import io.bidlake.local.Home;
import io.bidlake.local.Ports;
import io.bidlake.local.Service;
import io.bidlake.services.Topics;
import java.io.IOException;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.ListTopicsOptions;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.clients.admin.TransactionListing;
import org.apache.kafka.common.Uuid;

/** Three brokers, each a controller too. The first stands in for the stack's own, and all end with the stack. */
final class KafkaCluster implements AutoCloseable {
    private static final int SIZE = 3;

    private final Stack stack;
    private final String id = Uuid.randomUuid().toString();
    private final Admin admin;

    KafkaCluster(Stack stack) throws IOException {
        this.stack = stack;
        for (int node = 0; node < SIZE; node++) {
            broker(node).start();
        }
        admin = Admin.create(Map.of("bootstrap.servers", addresses()));
        // Topics get as many replicas as there are brokers when they are made.
        Stack.eventually()
                .ignoreExceptions()
                .until(() -> admin.describeCluster().nodes().get().size() == SIZE);
    }

    String addresses() {
        return ofAll(node -> ports(node).url(Service.KAFKA));
    }

    Broker broker(int node) {
        return new Broker(
                Shell.ROOT,
                new Home(node == 0 ? stack.home() : stack.home().resolve("run/broker-" + node)),
                ports(node),
                id,
                """
                node.id=%d
                controller.quorum.voters=%s
                default.replication.factor=3
                min.insync.replicas=2
                offsets.topic.replication.factor=3
                transaction.state.log.replication.factor=3
                transaction.state.log.min.isr=2
                """.formatted(
                        node, ofAll(each -> each + "@127.0.0.1:" + (ports(each).of(Service.KAFKA) + 1))));
    }

    int leaderOf(String topic) {
        return describe(List.of(topic))
                .iterator()
                .next()
                .partitions()
                .get(0)
                .leader()
                .id();
    }

    int coordinatorOf(Predicate<TransactionListing> transaction) {
        return Stack.eventually()
                .ignoreExceptions()
                .until(
                        () -> admin.listTransactions().allByBrokerId().get().entrySet().stream()
                                .filter(broker -> broker.getValue().stream().anyMatch(transaction))
                                .map(Map.Entry::getKey)
                                .findFirst(),
                        Optional::isPresent)
                .orElseThrow();
    }

    /** Of every topic, so also those of offsets, of transactions and of Connect. */
    void awaitThreeReplicasInSync() {
        Stack.eventually()
                .atMost(Duration.ofMinutes(4))
                .pollInterval(Duration.ofSeconds(1))
                .ignoreExceptions()
                .untilAsserted(() -> assertThat(describe(admin.listTopics(new ListTopicsOptions().listInternal(true))
                                .names()
                                .get()))
                        .filteredOn(topic -> topic.partitions().stream()
                                .anyMatch(partition -> partition.isr().size() != SIZE))
                        .map(TopicDescription::name)
                        .isEmpty());
    }

    private Collection<TopicDescription> describe(Collection<String> topics) {
        return Topics.join(admin.describeTopics(topics).allTopicNames()).values();
    }

    /** A node takes two ports. */
    private Ports ports(int node) {
        return new Ports(stack.ports().offset() + 2 * node);
    }

    private static String ofAll(IntFunction<String> address) {
        return IntStream.range(0, SIZE).mapToObj(address).collect(Collectors.joining(","));
    }

    @Override
    public void close() {
        admin.close(Duration.ZERO);
    }
}
