package io.bidlake.job.clock;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.ByteBuffer;
import org.apache.flink.connector.kafka.source.split.KafkaPartitionSplit;
import org.apache.flink.connector.kafka.source.split.KafkaPartitionSplitSerializer;
import org.apache.flink.core.io.SimpleVersionedSerializer;

/** A position in a partition, with what tells whether the partition is still the one that was read. */
final class MarkedSplit extends KafkaPartitionSplit {
    /** Kafka's id of the topic, and the time of the record before the position. */
    record Mark(String topicId, long lastTime) {}

    private final Mark mark;

    MarkedSplit(KafkaPartitionSplit split, Mark mark) {
        super(
                split.getTopicPartition(),
                split.getStartingOffset(),
                split.getStoppingOffset().orElse(NO_STOPPING_OFFSET));
        this.mark = mark;
    }

    Mark mark() {
        return mark;
    }

    /** Flink's layout, then the mark, which older savepoints lack. This layout is stored in savepoints. */
    static final class Serializer implements SimpleVersionedSerializer<KafkaPartitionSplit> {
        private final KafkaPartitionSplitSerializer plain = new KafkaPartitionSplitSerializer();

        @Override
        public int getVersion() {
            return plain.getVersion();
        }

        @Override
        public byte[] serialize(KafkaPartitionSplit split) throws IOException {
            byte[] head = plain.serialize(split);
            if (!(split instanceof MarkedSplit marked)) {
                return head;
            }
            byte[] id = marked.mark.topicId().getBytes(UTF_8);
            return ByteBuffer.allocate(head.length + Long.BYTES + Integer.BYTES + id.length)
                    .put(head)
                    .putLong(marked.mark.lastTime())
                    .putInt(id.length)
                    .put(id)
                    .array();
        }

        @Override
        public KafkaPartitionSplit deserialize(int version, byte[] stored) throws IOException {
            KafkaPartitionSplit split = plain.deserialize(version, stored);
            ByteBuffer rest = ByteBuffer.wrap(stored).position(plain.serialize(split).length);
            if (!rest.hasRemaining()) {
                return split;
            }
            long lastTime = rest.getLong();
            byte[] id = new byte[rest.getInt()];
            rest.get(id);
            return new MarkedSplit(split, new Mark(new String(id, UTF_8), lastTime));
        }
    }
}
