package io.bidlake.lake.verify;

import static java.util.Objects.requireNonNull;

import io.bidlake.schemas.RawTopic;
import io.bidlake.services.Topics;
import java.util.HashMap;
import java.util.Map;
import org.apache.kafka.common.TopicPartition;
import org.roaringbitmap.longlong.Roaring64NavigableMap;

/** The offsets at which the raw topics hold a message. Transactions leave gaps, so the topics are read to find them. */
record SentOffsets(
        Map<TopicPartition, Long> starts,
        Map<TopicPartition, Long> ends,
        Map<TopicPartition, Roaring64NavigableMap> offsets) {
    static SentOffsets read(Topics topics, Map<TopicPartition, Long> since) {
        Map<TopicPartition, Long> ends = topics.ends(RawTopic.names());
        Map<TopicPartition, Long> starts = new HashMap<>(topics.starts(ends.keySet()));
        since.forEach((partition, offset) -> starts.merge(partition, offset, Math::max));
        Map<TopicPartition, Roaring64NavigableMap> offsets = new HashMap<>();
        topics.read(starts, ends, record -> {
            offsets.computeIfAbsent(
                            new TopicPartition(record.topic(), record.partition()),
                            unused -> new Roaring64NavigableMap())
                    .addLong(record.offset());
            return true;
        });
        return new SentOffsets(starts, ends, offsets);
    }

    PartitionAudit newAudit(TopicPartition partition) {
        return new PartitionAudit(
                requireNonNull(starts.get(partition)),
                requireNonNull(ends.get(partition)),
                offsets.getOrDefault(partition, new Roaring64NavigableMap()));
    }
}
