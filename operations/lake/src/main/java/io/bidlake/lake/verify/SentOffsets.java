package io.bidlake.lake.verify;

import static java.util.Objects.requireNonNull;

import io.bidlake.schemas.RawTopic;
import io.bidlake.services.Topics;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.LongAccumulator;
import java.util.function.BiFunction;
import org.apache.kafka.common.TopicPartition;
import org.roaringbitmap.longlong.Roaring64NavigableMap;

/**
 * The offsets at which the raw topics hold a message. Transactions leave gaps, so the topics are read to find them.
 *
 * @param writtenSince no row of these messages is in an older file
 */
record SentOffsets(
        Map<TopicPartition, Long> starts,
        Map<TopicPartition, Long> ends,
        Map<TopicPartition, Roaring64NavigableMap> offsets,
        Instant writtenSince) {
    /** How far a producer's clock may be ahead of the store's. */
    private static final Duration CLOCK_SKEW = Duration.ofDays(1);

    /** Some offsets of a partition, with the first and without the last. */
    record Range(TopicPartition partition, long from, long until) {
        Range span(Range other) {
            return new Range(partition, Math.min(from, other.from), Math.max(until, other.until));
        }
    }

    /** From those offsets on, or from the earliest in a partition that has none or has been made anew. */
    static SentOffsets since(Topics topics, Map<TopicPartition, Long> since) {
        return read(topics, (partition, end) -> {
            long from = since.getOrDefault(partition, 0L);
            return new Range(partition, from > end ? 0 : from, end);
        });
    }

    /** Those that Kafka still has of a range in each partition, which is chosen knowing its end. */
    static SentOffsets read(Topics topics, BiFunction<TopicPartition, Long, Range> ranges) {
        Map<TopicPartition, Long> ends = new HashMap<>(topics.ends(RawTopic.names()));
        Map<TopicPartition, Long> starts = new HashMap<>(topics.starts(ends.keySet()));
        Map.copyOf(ends).forEach((partition, end) -> {
            Range range = ranges.apply(partition, end);
            starts.merge(partition, range.from(), Math::max);
            ends.merge(partition, range.until(), Math::min);
        });
        Map<TopicPartition, Roaring64NavigableMap> offsets = new HashMap<>();
        LongAccumulator oldest = new LongAccumulator(Math::min, System.currentTimeMillis());
        topics.forEach(starts, ends, record -> {
            offsets.computeIfAbsent(
                            new TopicPartition(record.topic(), record.partition()),
                            unused -> new Roaring64NavigableMap())
                    .addLong(record.offset());
            oldest.accumulate(record.timestamp());
        });
        return new SentOffsets(
                starts, ends, offsets, Instant.ofEpochMilli(oldest.get()).minus(CLOCK_SKEW));
    }

    /** Those of the topics' partitions that have any offsets to audit. */
    List<Range> ranges(List<String> topics) {
        return ends.entrySet().stream()
                .map(end -> new Range(end.getKey(), requireNonNull(starts.get(end.getKey())), end.getValue()))
                .filter(range -> topics.contains(range.partition().topic()) && range.from() < range.until())
                .toList();
    }

    PartitionAudit newAudit(TopicPartition partition) {
        return new PartitionAudit(
                requireNonNull(starts.get(partition)),
                requireNonNull(ends.get(partition)),
                offsets.getOrDefault(partition, new Roaring64NavigableMap()));
    }
}
