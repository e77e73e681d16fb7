package io.bidlake.job.state;

import static org.assertj.core.api.Assertions.assertThat;

import io.bidlake.rules.Timed;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.apache.flink.api.common.functions.OpenContext;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.runtime.checkpoint.OperatorSubtaskState;
import org.apache.flink.runtime.state.StateSnapshotContext;
import org.apache.flink.streaming.api.functions.KeyedProcessFunction;
import org.apache.flink.streaming.api.operators.KeyedProcessOperator;
import org.apache.flink.streaming.util.KeyedOneInputStreamOperatorTestHarness;
import org.apache.flink.util.Collector;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Holds the ledger against a plain map, through snapshots, restores and sweeps. */
class PagedLedgerTest {
    private static final Duration LIFETIME = Duration.ofSeconds(100);
    private static final Codec<byte[]> BYTES = Codec.of(bytes -> bytes, bytes -> bytes);

    /** Puts the entry if there is one, and otherwise looks the key up. */
    private record Call(int slot, String key, Timed<byte[]> entry) {}

    private static final class Keeper extends KeyedProcessFunction<Integer, Call, Void> {
        private static final long serialVersionUID = 1L;
        private final long indexBytes;
        private transient Timers timers;
        private transient PagedLedger ledger;
        private transient Timed<byte[]> found;

        Keeper(long indexBytes) {
            this.indexBytes = indexBytes;
        }

        @Override
        public void open(OpenContext context) {
            timers = new Timers(getRuntimeContext());
            ledger = new PagedLedger(getRuntimeContext(), timers, "test", LIFETIME, indexBytes);
        }

        @Override
        public void processElement(Call call, Context context, Collector<Void> out) throws Exception {
            timers.enter(context.getCurrentKey(), context.timerService());

            if (call.entry() == null) {
                found = ledger.get(call.key(), BYTES);
            } else {
                ledger.put(call.key(), BYTES, call.entry());
            }
        }

        @Override
        public void onTimer(long time, OnTimerContext context, Collector<Void> out) throws Exception {
            timers.enter(context.getCurrentKey(), context.timerService());
            timers.sweepWhatIsDue(time);
        }
    }

    private static KeyedOneInputStreamOperatorTestHarness<Integer, Call, Void> task(
            Keeper keeper, OperatorSubtaskState state) throws Exception {
        var operator = new KeyedProcessOperator<>(keeper) {
            @Override
            public void snapshotState(StateSnapshotContext context) throws Exception {
                keeper.ledger.closeAllPages(this::setCurrentKey);
                super.snapshotState(context);
            }
        };
        var task = new KeyedOneInputStreamOperatorTestHarness<>(operator, Call::slot, Types.INT);
        task.initializeState(state);
        task.open();
        return task;
    }

    @ParameterizedTest(name = "with an index of {0} keys a slot")
    @ValueSource(ints = {0, 100, 1_000_000})
    void remembersTheLatestEntryOfEachKeyForItsLifetimeAndThenNothing(int keysPerSlot) throws Exception {
        Random random = new Random(keysPerSlot);
        Keeper keeper = new Keeper((long) keysPerSlot * PageIndex.BYTES_PER_KEY * Slots.COUNT);
        var task = task(keeper, null);
        Map<String, Timed<byte[]>> model = new HashMap<>();
        long now = 0;
        int hits = 0;
        for (int step = 1; step <= 30_000; step++) {
            now += random.nextInt(40);
            int id = random.nextInt(5_000);
            String key = "ключ/" + id;
            task.processElement(new Call(id % 3, key, null), now);
            Timed<byte[]> expected = model.get(key);
            if (expected != null && now - expected.time() <= LIFETIME.toMillis()) {
                assertThat(keeper.found).isNotNull();
                assertThat(keeper.found.time()).isEqualTo(expected.time());
                assertThat(keeper.found.value()).isEqualTo(expected.value());
                hits++;
            } else if (keeper.found != null) {
                assertThat(now - keeper.found.time()).isGreaterThan(LIFETIME.toMillis());
            }
            byte[] facts = new byte[random.nextInt(100) == 0 ? 9_000 : random.nextInt(20)];
            random.nextBytes(facts);
            model.put(key, new Timed<>(now, facts));
            task.processElement(new Call(id % 3, key, model.get(key)), now);
            task.processWatermark(now);
            if (step % 4_001 == 0) {
                OperatorSubtaskState state = task.snapshot(step, now);
                task.close();
                task = task(keeper, state);
            }
        }
        assertThat(hits).isGreaterThan(10_000);
        task.processWatermark(now + LIFETIME.toMillis() * 5 / 4 + 1);
        assertThat(task.numKeyedStateEntries()).isZero();
        assertThat(task.numEventTimeTimers()).isZero();
        task.close();
    }

    @Test
    void theIndexNamesEveryPageOfAHashFromTheLastToTheFirst() {
        PageIndex index = new PageIndex();
        for (int page = 1; page <= 100; page++) {
            index.add(page % 40 == 0 ? -1 : page, page);
        }
        assertThat(List.of(
                        index.lastBefore(101, -1),
                        index.lastBefore(80, -1),
                        index.lastBefore(40, -1),
                        index.lastBefore(101, 0)))
                .containsExactly(80, 40, PageIndex.NO_PAGE, PageIndex.NO_PAGE);
    }
}
