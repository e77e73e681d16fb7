package io.bidlake.watch.notifications;

import static java.util.Objects.requireNonNull;

import io.bidlake.schemas.registry.RegistryClient;
import io.bidlake.schemas.wire.AvroDeserializer;
import io.bidlake.services.CostSecrecy;
import io.bidlake.services.Deployment;
import io.bidlake.watch.delivery.Groups;
import io.bidlake.watch.delivery.Health;
import io.bidlake.watch.delivery.Lane;
import io.bidlake.watch.delivery.Outbox;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import org.apache.avro.generic.GenericRecord;
import org.apache.kafka.clients.consumer.ConsumerRebalanceListener;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.RebalanceInProgressException;

/**
 * Brings one receiver its notices. Its consumer group stores the offset of the oldest alert that it has not taken, and,
 * as the metadata of partition 0, the same time among the verifications. Whoever has that partition sends those.
 */
public final class ReceiverLane extends Lane {
    private static final String GROUP_PREFIX = "bidlake-deliver-receiver-";
    private static final String VERIFICATIONS_FROM = "verifications_from_ms=";
    private static final int MOST_WAITING = 1_000;
    private static final Duration POLL = Duration.ofMillis(500);

    /** In place of a partition. */
    private static final int VERIFICATIONS = -1;

    /** An offset in a partition, or a time among the verifications. */
    private record Place(int source, long position) {}

    private final Deployment deployment;
    private final CostSecrecy secrecy;
    private final String topic;
    private final Verifications verifications;
    private final Receiver receiver;

    public ReceiverLane(
            Deployment deployment,
            CostSecrecy secrecy,
            String topic,
            Verifications verifications,
            Receiver receiver,
            Health health) {
        super(health);
        this.deployment = deployment;
        this.secrecy = secrecy;
        this.topic = topic;
        this.verifications = verifications;
        this.receiver = receiver;
    }

    @Override
    protected void work() {
        try (KafkaConsumer<byte[], byte[]> consumer =
                Groups.newMember(deployment, GROUP_PREFIX + health.read().name())) {
            var unused = Groups.partitions(consumer, topic);
            Membership membership = new Membership(consumer);
            consumer.subscribe(List.of(topic), membership);
            while (!isStopped()) {
                membership.step();
            }
        }
    }

    private final class Membership implements ConsumerRebalanceListener {
        private final KafkaConsumer<byte[], byte[]> consumer;
        private final AvroDeserializer avro = new AvroDeserializer(
                RegistryClient.failingFast(deployment.profile().registry()));
        private final Outbox<Place> outbox = new Outbox<>(health, InstantSource.system());
        /** For each source of this member, where reading goes on. */
        private final Map<Integer, Long> unread = new HashMap<>();

        private Map<TopicPartition, OffsetAndMetadata> committed = Map.of();
        private boolean isNewlyAssigned;
        private boolean isBusy;

        Membership(KafkaConsumer<byte[], byte[]> consumer) {
            this.consumer = consumer;
        }

        @Override
        public void onPartitionsRevoked(Collection<TopicPartition> partitions) {
            outbox.clear();
            unread.clear();
        }

        @Override
        public void onPartitionsAssigned(Collection<TopicPartition> partitions) {
            consumer.pause(partitions);
            isNewlyAssigned = !partitions.isEmpty();
            if (partitions.isEmpty()) {
                health.recovered(); // Other monitors answer for it now.
            }
        }

        void step() {
            consumer.poll(isBusy ? Duration.ZERO : POLL).forEach(this::take);
            isBusy = false;
            if (isNewlyAssigned) {
                findPlaces();
                isNewlyAssigned = false;
            } else if (!unread.isEmpty()) {
                // The position is also past transactions' markers and aborted alerts.
                consumer.assignment()
                        .forEach(partition -> unread.put(partition.partition(), consumer.position(partition)));
                takeVerifications();
                isBusy = outbox.tryNext();
                commit();
            }
            if (outbox.waiting().size() < MOST_WAITING) {
                consumer.resume(consumer.assignment());
            } else {
                consumer.pause(consumer.assignment());
            }
        }

        /** A new receiver starts at the end. A partition that is new to an old one is read from its start. */
        private void findPlaces() {
            Set<TopicPartition> all = Set.copyOf(Groups.partitions(consumer, topic));
            Map<TopicPartition, OffsetAndMetadata> stored = new HashMap<>(consumer.committed(all));
            stored.values().removeIf(Objects::isNull);
            long now = System.currentTimeMillis();
            if (stored.isEmpty()) {
                consumer.endOffsets(all).forEach((partition, end) -> stored.put(partition, note(partition, end, now)));
                consumer.commitSync(stored);
                health.say("gets what is raised from now on.");
            }
            consumer.beginningOffsets(consumer.assignment()).forEach((partition, start) -> {
                OffsetAndMetadata place = stored.getOrDefault(partition, new OffsetAndMetadata(start));
                if (place.offset() < start) {
                    health.dropped("any alerts before offset " + start + " of " + partition, "Kafka has deleted them");
                }
                unread.put(partition.partition(), Math.max(start, place.offset()));
                consumer.seek(partition, Math.max(start, place.offset()));
                if (partition.partition() == 0) {
                    // A tool that resets offsets leaves no metadata.
                    unread.put(
                            VERIFICATIONS,
                            place.metadata().matches(VERIFICATIONS_FROM + "\\d{1,18}")
                                    ? Long.parseLong(place.metadata().substring(VERIFICATIONS_FROM.length()))
                                    : now);
                }
            });
        }

        private void take(ConsumerRecord<byte[], byte[]> record) {
            Optional<GenericRecord> alert = avro.tryRecord(record.value()).filter(Notice::isAlert);
            if (alert.isPresent()) {
                queue(
                        new Place(record.partition(), record.offset()),
                        Notice.ofAlert(alert.get(), Instant.ofEpochMilli(record.timestamp())));
            } else {
                health.dropped(
                        "offset " + record.offset() + " of " + topic + "-" + record.partition(), "it is no alert");
            }
        }

        private void takeVerifications() {
            long from = unread.getOrDefault(VERIFICATIONS, Long.MAX_VALUE);
            for (Notice notice : verifications.notices()) {
                long time = notice.timestamp().toEpochMilli();
                if (time >= from) {
                    queue(new Place(VERIFICATIONS, time), notice);
                    unread.put(VERIFICATIONS, time + 1);
                }
            }
        }

        private void queue(Place place, Notice raised) {
            if (receiver.wants(raised)) {
                Notice notice = receiver.shown(raised, secrecy);
                String label = notice.id() + ", " + notice.title();
                receiver.channels().forEach(channel -> outbox.add(place, label, () -> channel.send(notice)));
            }
        }

        private void commit() {
            Map<Integer, Long> oldest = new HashMap<>(unread);
            outbox.waiting().forEach(place -> oldest.merge(place.source(), place.position(), Math::min));
            Map<TopicPartition, OffsetAndMetadata> offsets = new HashMap<>();
            consumer.assignment()
                    .forEach(partition -> offsets.put(
                            partition,
                            note(
                                    partition,
                                    requireNonNull(oldest.get(partition.partition())),
                                    oldest.getOrDefault(VERIFICATIONS, 0L))));
            try {
                if (!offsets.equals(committed)) {
                    consumer.commitSync(offsets);
                    committed = offsets;
                }
            } catch (RebalanceInProgressException e) {
                // The partition's next reader sends that notice again.
            }
        }
    }

    private static OffsetAndMetadata note(TopicPartition partition, long offset, long verificationsFrom) {
        return new OffsetAndMetadata(offset, partition.partition() == 0 ? VERIFICATIONS_FROM + verificationsFrom : "");
    }
}
