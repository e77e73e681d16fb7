package io.bidlake.job.funnel;

import static org.assertj.core.api.Assertions.assertThat;

import io.bidlake.job.JobOptions;
import io.bidlake.job.JobSettings;
import io.bidlake.job.Story;
import io.bidlake.job.state.Timers;
import io.bidlake.local.registry.RegistryServer;
import io.bidlake.openrtb.RawMessage;
import io.bidlake.openrtb.rows.RowLayouts;
import io.bidlake.rules.Facts;
import io.bidlake.schemas.Dataset;
import io.bidlake.schemas.RawTopic;
import io.bidlake.schemas.rows.Column;
import io.bidlake.schemas.rows.EncodedRow;
import io.bidlake.schemas.rows.Row;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import org.apache.flink.api.common.functions.OpenContext;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.streaming.api.functions.KeyedProcessFunction;
import org.apache.flink.streaming.api.operators.KeyedProcessOperator;
import org.apache.flink.streaming.util.KeyedOneInputStreamOperatorTestHarness;
import org.apache.flink.util.Collector;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Measures the state that one request id takes, which is also what each of its messages has to read. */
class ReusedIdTest {
    @ParameterizedTest
    @EnumSource(names = {"BID_REQUESTS", "BID_RESPONSES"})
    void aHundredThousandMessagesUnderOneIdTakeLittleStateAndMakeRoomWhenTheyExpire(
            RawTopic topic, @TempDir Path folder) throws Exception {
        try (RegistryServer registry = new RegistryServer(folder, 0)) {
            JobSettings settings = JobOptions.parse("--bootstrap-servers=unused", "--registry-url=" + registry.url())
                    .orElseThrow();
            RowLayouts layouts = settings.layouts(settings.openRegistry());
            Keeper keeper = new Keeper(settings);
            try (var task = new KeyedOneInputStreamOperatorTestHarness<>(
                    new KeyedProcessOperator<>(keeper), (Event event) -> 0, Types.INT)) {
                task.open();
                for (int number = 1; number <= 100_000; number++) {
                    task.processElement(event(layouts, topic, number, Story.NOW), Story.NOW);
                }
                assertThat(task.extractOutputValues()).hasSize(100_000).containsOnly(true);
                assertThat(task.snapshot(1, 0).getStateSize()).as("bytes").isLessThan(100_000 * 100);
                assertThat(parents(keeper.book, layouts, Story.NOW)).hasSizeBetween(100, 2_000);

                // Nothing sweeps here, so only the lists themselves can make room.
                long later = Story.NOW + Duration.ofMinutes(76).toMillis();
                task.processWatermark(later);
                task.processElement(event(layouts, topic, 100_001, later), later);
                assertThat(parents(keeper.book, layouts, later))
                        .singleElement()
                        .matches(parent -> "100001"
                                .equals(parent.text(
                                        topic == RawTopic.BID_REQUESTS ? Column.PUBLISHER_ID : Column.CAMPAIGN_ID)));
            }
        }
    }

    private static List<Facts> parents(AuctionBook book, RowLayouts layouts, long time) throws Exception {
        Notice child = new Notice("r", time, time, new EncodedRow(Dataset.IMPRESSIONS, new byte[0]), false);
        return Stream.concat(
                        book.requests(child, time).stream(),
                        book.bids(child, layouts.shipped(Dataset.IMPRESSIONS).newRow(), time).stream())
                .toList();
    }

    private static Event event(RowLayouts layouts, RawTopic topic, int number, long time) {
        Row row = layouts.shipped(topic.facts().get(0))
                .newRow()
                .set(
                        topic == RawTopic.BID_REQUESTS ? Column.PUBLISHER_ID : Column.CAMPAIGN_ID,
                        Integer.toString(number));
        RawMessage source = new RawMessage(topic, topic.topic(), 0, number, time, false, null, null);
        return new Event(
                source,
                "r",
                number,
                "r",
                time,
                time,
                List.of(),
                List.of(Facts.of(row).bytes()));
    }

    private static final class Keeper extends KeyedProcessFunction<Integer, Event, Boolean> {
        private static final long serialVersionUID = 1L;
        private final JobSettings settings;
        private transient Timers timers;
        private transient AuctionBook book;

        Keeper(JobSettings settings) {
            this.settings = settings;
        }

        @Override
        public void open(OpenContext context) {
            timers = new Timers(getRuntimeContext());
            book = new AuctionBook(getRuntimeContext(), timers, settings.windows());
        }

        @Override
        public void processElement(Event event, Context context, Collector<Boolean> out) throws Exception {
            timers.enter(context.getCurrentKey(), context.timerService());
            out.collect(book.add(event));
        }
    }
}
