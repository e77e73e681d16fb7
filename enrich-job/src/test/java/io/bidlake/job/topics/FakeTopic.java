package io.bidlake.job.topics;

import io.bidlake.schemas.Dataset;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.MockConsumer;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.consumer.OffsetAndTimestamp;
import org.apache.kafka.common.PartitionInfo;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.common.record.TimestampType;

/** The topic of the metric deltas, in lists. */
final class FakeTopic {
    private static final String NAME = Dataset.METRIC_DELTAS.topic();

    final List<List<ConsumerRecord<byte[], byte[]>>> partitions = new ArrayList<>();
    final Map<TopicPartition, OffsetAndMetadata> commits = new HashMap<>();
    /** By partition, the offset of an open transaction. */
    final Map<Integer, Integer> openFrom = new HashMap<>();

    boolean isAway;

    void create() {
        partitions.clear();
        partitions.addAll(List.of(new ArrayList<>(), new ArrayList<>()));
    }

    void add(int partition, long time, boolean isCorrection, byte[] value) {
        RecordHeaders headers = new RecordHeaders();
        if (isCorrection) {
            headers.add(Dataset.CORRECTION_HEADER, new byte[0]);
        }
        var log = partitions.get(partition);
        log.add(new ConsumerRecord<>(
                NAME,
                partition,
                log.size(),
                time,
                TimestampType.CREATE_TIME,
                0,
                0,
                null,
                value,
                headers,
                Optional.empty()));
    }

    Consumer<byte[], byte[]> consumer(String isolation) {
        return new Reader(isolation.equals("read_committed"));
    }

    private final class Reader extends MockConsumer<byte[], byte[]> {
        private final boolean onlyCommitted;

        Reader(boolean onlyCommitted) {
            super("earliest");
            this.onlyCommitted = onlyCommitted;
        }

        private List<ConsumerRecord<byte[], byte[]>> visible(TopicPartition partition) {
            var log = partitions.get(partition.partition());
            return onlyCommitted ? log.subList(0, openFrom.getOrDefault(partition.partition(), log.size())) : log;
        }

        @Override
        public List<PartitionInfo> partitionsFor(String topic, Duration timeout) {
            if (isAway) {
                throw new TimeoutException("away");
            }
            return IntStream.range(0, topic.equals(NAME) ? partitions.size() : 0)
                    .mapToObj(index -> new PartitionInfo(topic, index, null, null, null))
                    .toList();
        }

        @Override
        public Map<TopicPartition, Long> endOffsets(Collection<TopicPartition> some, Duration timeout) {
            Map<TopicPartition, Long> ends = new HashMap<>();
            some.forEach(
                    partition -> ends.put(partition, (long) visible(partition).size()));
            return ends;
        }

        @Override
        public Map<TopicPartition, OffsetAndTimestamp> offsetsForTimes(
                Map<TopicPartition, Long> times, Duration timeout) {
            Map<TopicPartition, OffsetAndTimestamp> firsts = new HashMap<>();
            times.forEach((partition, time) -> firsts.put(
                    partition,
                    visible(partition).stream()
                            .filter(record -> record.timestamp() >= time)
                            .findFirst()
                            .map(record -> new OffsetAndTimestamp(record.offset(), record.timestamp()))
                            .orElse(null)));
            return firsts;
        }

        @Override
        public synchronized ConsumerRecords<byte[], byte[]> poll(Duration timeout) {
            assignment()
                    .forEach(partition -> visible(partition).stream()
                            .skip(position(partition))
                            .limit(1)
                            .forEach(this::addRecord));
            return super.poll(timeout);
        }

        @Override
        public synchronized Map<TopicPartition, OffsetAndMetadata> committed(
                Set<TopicPartition> some, Duration timeout) {
            return commits;
        }

        @Override
        public synchronized void commitSync(Map<TopicPartition, OffsetAndMetadata> offsets) {
            commits.putAll(offsets);
        }
    }
}
