package io.bidlake.job.topics;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.bidlake.job.JobSettings;
import io.bidlake.job.clock.ClockedSource;
import io.bidlake.openrtb.RawMessage;
import io.bidlake.schemas.RawHeaders;
import io.bidlake.schemas.RawTopic;
import io.bidlake.schemas.wire.WireFormat;
import java.util.List;
import java.util.Map;
import org.apache.flink.api.common.serialization.DeserializationSchema;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.connector.kafka.source.KafkaSource;
import org.apache.flink.connector.kafka.source.enumerator.initializer.OffsetsInitializer;
import org.apache.flink.connector.kafka.source.reader.deserializer.KafkaRecordDeserializationSchema;
import org.apache.flink.util.Collector;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.OffsetResetStrategy;
import org.jspecify.annotations.Nullable;

/** Reads all raw topics as bytes, so that no message can fail the source. */
public final class RawSource {
    private RawSource() {}

    @SuppressWarnings("deprecation") // Flink's API takes Kafka's old OffsetResetStrategy.
    public static ClockedSource of(JobSettings settings) {
        var kafka = KafkaSource.<RawMessage>builder()
                .setProperty("partition.discovery.interval.ms", "10000")
                .setProperty("max.poll.records", "5000")
                .setProperties(settings.kafka())
                .setProperty("isolation.level", "read_committed")
                .setProperty("allow.auto.create.topics", "false")
                // The reader commits its offsets itself.
                .setProperty("commit.offsets.on.checkpoint", "false")
                .setGroupId(settings.name())
                .setTopics(List.copyOf(settings.input().topics().keySet()))
                .setStartingOffsets(
                        settings.input().start() == JobSettings.Start.COMMITTED
                                ? OffsetsInitializer.committedOffsets(OffsetResetStrategy.EARLIEST)
                                : OffsetsInitializer.earliest())
                .setDeserializer(new AsBytes(settings.input().topics()));
        if (settings.input().bounded()) {
            kafka.setBounded(OffsetsInitializer.latest());
        }
        return new ClockedSource(kafka.build(), settings, new StartChecks(settings));
    }

    private record AsBytes(Map<String, RawTopic> kinds) implements KafkaRecordDeserializationSchema<RawMessage> {
        @Override
        public void open(DeserializationSchema.InitializationContext context) {
            NativeCompression.load();
        }

        @Override
        public void deserialize(ConsumerRecord<byte[], byte[]> record, Collector<RawMessage> out) {
            boolean backfill = record.headers().lastHeader(RawHeaders.BACKFILL) != null;
            out.collect(new RawMessage(
                    requireNonNull(kinds.get(record.topic())),
                    record.topic(),
                    record.partition(),
                    record.offset(),
                    timestamp(record),
                    backfill,
                    header(record, RawHeaders.EXCHANGE),
                    value(record)));
        }

        /** With its frame, so that a reject can be read without the headers. */
        private static byte @Nullable [] value(ConsumerRecord<byte[], byte[]> record) {
            var frame = record.headers().lastHeader(WireFormat.VALUE_FRAME_HEADER);
            return frame == null || record.value() == null
                    ? record.value()
                    : WireFormat.withFrame(frame.value(), record.value());
        }

        private static @Nullable String header(ConsumerRecord<byte[], byte[]> record, String name) {
            var header = record.headers().lastHeader(name);
            return header == null || header.value() == null || header.value().length == 0
                    ? null
                    : new String(header.value(), UTF_8);
        }

        private static long timestamp(ConsumerRecord<byte[], byte[]> record) {
            String original = header(record, RawHeaders.ORIGINAL_TIME);
            return original != null && original.matches("[1-9]\\d{11,12}")
                    ? Math.min(Long.parseLong(original), record.timestamp())
                    : record.timestamp();
        }

        @Override
        public TypeInformation<RawMessage> getProducedType() {
            return TypeInformation.of(RawMessage.class);
        }
    }
}
