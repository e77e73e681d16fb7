package io.bidlake.job.funnel;

import static org.assertj.core.api.Assertions.assertThat;

import io.bidlake.job.JobOptions;
import io.bidlake.job.JobSettings;
import io.bidlake.job.Story;
import io.bidlake.local.registry.RegistryServer;
import io.bidlake.openrtb.Normalizer;
import io.bidlake.openrtb.Outcome;
import io.bidlake.openrtb.RawMessage;
import io.bidlake.openrtb.rows.RowLayouts;
import io.bidlake.openrtb.rules.ContentRules;
import io.bidlake.schemas.RawTopic;
import io.bidlake.schemas.rows.EncodedRow;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import org.apache.flink.api.common.state.MapStateDescriptor;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.runtime.checkpoint.OperatorSubtaskState;
import org.apache.flink.streaming.api.functions.KeyedProcessFunction;
import org.apache.flink.streaming.api.operators.KeyedProcessOperator;
import org.apache.flink.streaming.util.KeyedOneInputStreamOperatorTestHarness;
import org.apache.flink.util.Collector;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SweepTest {
    private static final long MINUTE = 60_000;

    @AutoClose
    private RegistryServer registry;

    private JobSettings settings;
    private RowLayouts layouts;

    @BeforeEach
    void start(@TempDir Path folder) throws IOException {
        registry = new RegistryServer(folder, 0);
        settings = JobOptions.parse("--bootstrap-servers=unused", "--registry-url=" + registry.url())
                .orElseThrow();
        layouts = settings.layouts(settings.openRegistry());
    }

    /** All in one slot, where they meet. */
    private static KeyedOneInputStreamOperatorTestHarness<Integer, Notice, Notice> task(
            KeyedProcessFunction<Integer, Notice, Notice> function, OperatorSubtaskState state) throws Exception {
        var task = new KeyedOneInputStreamOperatorTestHarness<>(
                new KeyedProcessOperator<>(function), (Notice notice) -> 7, Types.INT);
        task.initializeState(state);
        task.open();
        return task;
    }

    private Notice click(String id, long time, boolean isDraft) {
        Outcome outcome = new Normalizer(settings.openRegistry(), layouts, () -> ContentRules.NONE)
                .normalize(new RawMessage(
                        RawTopic.CLICKS, "clicks", 0, 0, time, false, null, Story.json("{'click_id':'" + id + "'}")));
        return new Notice(id, time, time, ((Outcome.Accepted) outcome).encoded().get(0), isDraft);
    }

    @ParameterizedTest
    @ValueSource(ints = {10, 2_000})
    void clicksWithoutAnImpressionCostNoLookAtTheStoredOnes(int stored) throws Exception {
        JoinNamedClicks join = new JoinNamedClicks(settings);
        try (var task = task(join, null)) {
            EncodedRow row = click("any", Story.NOW, false).row();
            for (int id = 0; id < stored; id++) {
                task.processElement(new Notice("stored" + id, Story.NOW, Story.NOW, row, false), Story.NOW);
            }
            for (int minute = 1; minute <= 50; minute++) {
                long now = Story.NOW + minute * MINUTE;
                task.processElement(new Notice("orphan" + minute, now, now, row, true), now);
                task.processWatermark(now);
            }
            assertThat(join.book.parents.scannedEntries()).isZero();

            task.processWatermark(Story.NOW + 30 * 60 * MINUTE);
            assertThat(join.book.parents.scannedEntries()).isEqualTo(stored);
            assertThat(task.numKeyedStateEntries()).isZero();
        }
    }

    /** Stores an entry and its timer as the first release did, with no record of whose the timer is. */
    private static final class FirstRelease extends KeyedProcessFunction<Integer, Notice, Notice> {
        private static final long serialVersionUID = 1L;

        @Override
        public void processElement(Notice notice, Context context, Collector<Notice> out) throws Exception {
            getRuntimeContext()
                    .getMapState(new MapStateDescriptor<>("parents", String.class, byte[].class))
                    .put(
                            notice.key(),
                            ByteBuffer.allocate(8).putLong(notice.time()).array());
            context.timerService().registerEventTimeTimer(notice.time() + 25 * 60 * MINUTE + 1);
        }
    }

    @Test
    void aTimerOfAnOlderSavepointStillFreesItsEntries() throws Exception {
        OperatorSubtaskState old;
        try (var task = task(new FirstRelease(), null)) {
            task.processElement(click("old", Story.NOW, false), Story.NOW);
            old = task.snapshot(1, 0);
        }
        JoinNamedClicks join = new JoinNamedClicks(settings);
        try (var task = task(join, old)) {
            task.processElement(click("new", Story.NOW + 20 * 60 * MINUTE, false), Story.NOW);

            task.processWatermark(Story.NOW + 26 * 60 * MINUTE);
            assertThat(join.book.parents.get("old")).isNull();
            assertThat(join.book.parents.get("new")).isNotNull();

            task.processWatermark(Story.NOW + 50 * 60 * MINUTE);
            assertThat(task.numKeyedStateEntries()).isZero();
        }
    }
}
