package io.bidlake.job;

import static org.awaitility.Awaitility.await;

import io.bidlake.job.alerts.Activity;
import io.bidlake.job.topics.CorrectionSource;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.flink.api.common.eventtime.WatermarkStrategy;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.connector.source.util.ratelimit.RateLimiterStrategy;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.StateRecoveryOptions;
import org.apache.flink.connector.datagen.source.DataGeneratorSource;
import org.apache.flink.core.execution.JobClient;
import org.apache.flink.core.execution.SavepointFormatType;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.streaming.api.functions.KeyedProcessFunction;
import org.apache.flink.streaming.api.functions.sink.v2.DiscardingSink;
import org.apache.flink.util.Collector;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CorrectionSourceTest {
    private static final AtomicLong CLOCK = new AtomicLong();

    /** Without budgets it needs no broker, and a bounded one has ended by the time of the savepoint. */
    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void itLeavesTheClockToTheOtherInputAndABoundedRunEndsFromItsSavepoint(boolean isBounded, @TempDir Path folder)
            throws Exception {
        CLOCK.set(0);
        StreamExecutionEnvironment flink = Run.environment(2, new Configuration());
        var minutes = new DataGeneratorSource<>(
                index -> Activity.correction("c", null, Story.NOW + index, 0),
                Long.MAX_VALUE,
                RateLimiterStrategy.perSecond(50),
                TypeInformation.of(Activity.class));
        flink.fromSource(
                        minutes,
                        WatermarkStrategy.<Activity>forMonotonousTimestamps()
                                .withTimestampAssigner((activity, unused) -> activity.minute()),
                        "minutes")
                .setParallelism(1)
                .union(CorrectionSource.in(flink, Run.settings("--registry-url=unused", "--bounded=" + isBounded)))
                .keyBy(Activity::campaign)
                .process(new ReadClock())
                .sinkTo(new DiscardingSink<>());
        JobClient stream = flink.executeAsync();

        await().atMost(Duration.ofMinutes(1))
                .until(() -> CLOCK.get() > Story.NOW + 250 && CLOCK.get() < Long.MAX_VALUE);
        String savepoint = await().atMost(Duration.ofMinutes(1))
                .ignoreExceptions() // Flink refuses one while a task is ending.
                .until(
                        () -> stream.stopWithSavepoint(false, "file://" + folder, SavepointFormatType.CANONICAL)
                                .get(),
                        Objects::nonNull);

        flink = Run.environment(
                2,
                new Configuration()
                        .set(StateRecoveryOptions.SAVEPOINT_PATH, savepoint)
                        .set(StateRecoveryOptions.SAVEPOINT_IGNORE_UNCLAIMED_STATE, true));
        CorrectionSource.in(flink, Run.settings("--registry-url=unused", "--bounded"))
                .sinkTo(new DiscardingSink<>());
        flink.executeAsync().getJobExecutionResult().get(1, TimeUnit.MINUTES);
    }

    private static final class ReadClock extends KeyedProcessFunction<String, Activity, String> {
        private static final long serialVersionUID = 1L;

        @Override
        public void processElement(Activity activity, Context context, Collector<String> out) {
            CLOCK.set(context.timerService().currentWatermark());
        }
    }
}
