package io.bidlake.job.clock;

import static org.assertj.core.api.Assertions.assertThat;

import io.bidlake.job.clock.MarkedSplit.Mark;
import java.io.IOException;
import java.util.HexFormat;
import org.apache.flink.connector.kafka.source.split.KafkaPartitionSplit;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.Test;

/** The source's positions as savepoints store them. */
class MarkedSplitTest {
    private static final String PLAIN = "0006636c69636b73" + "00000001" + "000000000000002a" + "8000000000000000";
    private static final String MARKED = PLAIN + "0000000000000007" + "00000002" + "6964";
    private static final KafkaPartitionSplit POSITION = new KafkaPartitionSplit(new TopicPartition("clicks", 1), 42);

    private final MarkedSplit.Serializer serializer = new MarkedSplit.Serializer();

    @Test
    void aPositionWithoutAMarkStillOpens() throws IOException {
        assertThat(serializer.deserialize(0, HexFormat.of().parseHex(PLAIN)))
                .isEqualTo(POSITION)
                .isNotInstanceOf(MarkedSplit.class);
    }

    @Test
    void theMarkFollowsFlinksLayout() throws IOException {
        Mark mark = new Mark("id", 7);
        assertThat(HexFormat.of().formatHex(serializer.serialize(new MarkedSplit(POSITION, mark))))
                .isEqualTo(MARKED);
        assertThat(serializer.deserialize(0, HexFormat.of().parseHex(MARKED)))
                .isEqualTo(POSITION)
                .isInstanceOfSatisfying(
                        MarkedSplit.class, split -> assertThat(split.mark()).isEqualTo(mark));
    }
}
