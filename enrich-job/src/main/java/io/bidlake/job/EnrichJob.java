package io.bidlake.job;

import static java.util.Objects.requireNonNull;

import io.bidlake.job.alerts.Activity;
import io.bidlake.job.alerts.WatchCampaigns;
import io.bidlake.job.billing.Bill;
import io.bidlake.job.funnel.Deduplicate;
import io.bidlake.job.funnel.Event;
import io.bidlake.job.funnel.JoinAuctions;
import io.bidlake.job.funnel.JoinImpressions;
import io.bidlake.job.funnel.JoinLastClicks;
import io.bidlake.job.funnel.JoinNamedClicks;
import io.bidlake.job.funnel.Normalize;
import io.bidlake.job.funnel.Notice;
import io.bidlake.job.state.Slots;
import io.bidlake.job.topics.CorrectionSource;
import io.bidlake.job.topics.NormalizedSink;
import io.bidlake.job.topics.RawSource;
import io.bidlake.openrtb.RawMessage;
import io.bidlake.schemas.rows.EncodedRow;
import java.time.Duration;
import java.util.Optional;
import java.util.function.BiConsumer;
import org.apache.flink.api.common.RuntimeExecutionMode;
import org.apache.flink.api.common.eventtime.WatermarkStrategy;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.configuration.CheckpointingOptions;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.ExecutionOptions;
import org.apache.flink.configuration.PipelineOptions;
import org.apache.flink.core.execution.CheckpointingMode;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.datastream.KeyedStream;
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
                        "raw-topics",
                        TypeInformation.of(RawMessage.class))
                .uid("raw-topics");
        topology(
                raw,
                CorrectionSource.in(flink, settings),
                settings,
                (name, rows) -> rows.sinkTo(NormalizedSink.of(settings, name))
                        .name("write-" + name)
                        .uid("write-" + name));
        flink.execute(settings.name());
    }

    static void topology(
            DataStream<RawMessage> raw,
            DataStream<Activity> corrections,
            JobSettings settings,
            BiConsumer<String, DataStream<EncodedRow>> write) {
        var events = named("normalize", raw.process(new Normalize(settings)));
        var notices = named(
                "deduplicate",
                events.getSideOutput(Normalize.NOTICES)
                        .keyBy(event -> Slots.of(event.id()))
                        .process(new Deduplicate(settings)));

        // Requests and responses, which are nine in ten messages, are shuffled here and nowhere else.
        var auctions = named(
                "join-auctions",
                events.keyBy(event -> Slots.of(requireNonNull(event.requestId())))
                        .connect(byKey(notices))
                        .transform(
                                "join-auctions",
                                TypeInformation.of(Notice.class),
                                new JoinAuctions.Operator(settings)));
        write.accept("auctions", auctions.getSideOutput(Event.ROWS));

        var impressions = named("join-impressions", byKey(auctions).process(new JoinImpressions(settings)));
        var clicks = named("join-named-clicks", byKey(impressions).process(new JoinNamedClicks(settings)));
        var conversions = named("join-last-clicks", byKey(clicks).process(new JoinLastClicks(settings)));

        var billed = named(
                "bill",
                conversions
                        .union(impressions.getSideOutput(Notice.JOINED), clicks.getSideOutput(Notice.JOINED))
                        .transform("bill", TypeInformation.of(EncodedRow.class), new Bill(settings)));
        var alerts = named(
                "watch-campaigns",
                billed.getSideOutput(Bill.ACTIVITY)
                        .union(corrections)
                        .keyBy(Activity::campaign)
                        .process(new WatchCampaigns(settings)));
        write.accept(
                "billing", billed.union(alerts, events.getSideOutput(Event.ROWS), notices.getSideOutput(Event.ROWS)));
    }

    private static KeyedStream<Notice, Integer> byKey(DataStream<Notice> notices) {
        return notices.keyBy(notice -> Slots.of(notice.key()));
    }

    private static <T> SingleOutputStreamOperator<T> named(String uid, SingleOutputStreamOperator<T> operator) {
        return operator.name(uid).uid(uid);
    }

    /** Sets what exactness needs, and defaults for what the cluster leaves open. */
    static void configure(StreamExecutionEnvironment flink) {
        Configuration configuration = new Configuration()
                .set(CheckpointingOptions.CHECKPOINTING_CONSISTENCY_MODE, CheckpointingMode.EXACTLY_ONCE)
                .set(PipelineOptions.GENERIC_TYPES, false)
                .set(PipelineOptions.OBJECT_REUSE, true)
                // Batch mode would take no checkpoints and has no clock.
                .set(ExecutionOptions.RUNTIME_MODE, RuntimeExecutionMode.STREAMING);
        if (!flink.getCheckpointConfig().isCheckpointingEnabled()) {
            configuration.set(CheckpointingOptions.CHECKPOINTING_INTERVAL, Duration.ofSeconds(2));
        }
        if (flink.getMaxParallelism() <= 0) {
            configuration.set(PipelineOptions.MAX_PARALLELISM, 360);
        }
        flink.configure(configuration);
    }
}
