package io.bidlake.job;

import io.bidlake.job.funnel.Deduplicate;
import io.bidlake.job.funnel.Event;
import io.bidlake.job.funnel.Normalize;
import io.bidlake.job.openrtb.RawMessage;
import io.bidlake.job.rows.EncodedRow;
import io.bidlake.job.state.Slots;
import io.bidlake.job.topics.NormalizedSink;
import io.bidlake.job.topics.RawSource;
import java.time.Duration;
import java.util.Optional;
import java.util.function.BiConsumer;
import org.apache.flink.api.common.eventtime.WatermarkStrategy;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.configuration.CheckpointingOptions;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.PipelineOptions;
import org.apache.flink.core.execution.CheckpointingMode;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.datastream.SingleOutputStreamOperator;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;

/** Raw topics in, normalized topics out, exactly once. Operator uids name state in savepoints: never change one. */
public final class EnrichJob {
    private EnrichJob() {}

    public static void main(String[] args) throws Exception {
        Optional<JobSettings> parsed = JobOptions.parse(args);
        if (parsed.isEmpty()) {
            return;
        }
        JobSettings settings = parsed.get();
        StreamExecutionEnvironment flink = StreamExecutionEnvironment.getExecutionEnvironment();
        configure(flink);
        DataStream<RawMessage> raw = flink.fromSource(
                        RawSource.of(settings),
                        WatermarkStrategy.noWatermarks(),
                        "Read raw topics",
                        TypeInformation.of(RawMessage.class))
                .uid("raw-topics");
        topology(
                raw,
                settings,
                (name, rows) -> rows.sinkTo(NormalizedSink.of(settings, name))
                        .name("Write " + name)
                        .uid("write-" + name));
        flink.execute(settings.name());
    }

    static void topology(
            DataStream<RawMessage> raw, JobSettings settings, BiConsumer<String, DataStream<EncodedRow>> write) {
        SingleOutputStreamOperator<Event> events =
                raw.process(new Normalize(settings)).name("Normalize").uid("normalize");
        SingleOutputStreamOperator<Event> unique = events.keyBy(event -> Slots.of(event.id()))
                .process(new Deduplicate(settings))
                .name("Deduplicate")
                .uid("deduplicate");
        write.accept("auctions", unique.getSideOutput(Event.ROWS));
        write.accept("billing", events.getSideOutput(Event.ROWS));
    }

    /** Sets what exactness needs, and defaults for what the cluster leaves open. */
    static void configure(StreamExecutionEnvironment flink) {
        Configuration configuration = new Configuration()
                .set(CheckpointingOptions.CHECKPOINTING_CONSISTENCY_MODE, CheckpointingMode.EXACTLY_ONCE)
                .set(PipelineOptions.GENERIC_TYPES, false)
                .set(PipelineOptions.OBJECT_REUSE, true);
        if (!flink.getCheckpointConfig().isCheckpointingEnabled()) {
            configuration.set(CheckpointingOptions.CHECKPOINTING_INTERVAL, Duration.ofSeconds(2));
        }
        if (flink.getMaxParallelism() <= 0) {
            configuration.set(PipelineOptions.MAX_PARALLELISM, 360);
        }
        flink.configure(configuration);
    }
}
