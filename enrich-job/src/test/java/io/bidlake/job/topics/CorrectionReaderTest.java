package io.bidlake.job.topics;

import static org.assertj.core.api.Assertions.assertThat;

import io.bidlake.job.JobOptions;
import io.bidlake.job.JobSettings;
import io.bidlake.job.alerts.Activity;
import io.bidlake.local.registry.RegistryServer;
import io.bidlake.schemas.Dataset;
import io.bidlake.schemas.rows.Column;
import io.bidlake.schemas.rows.RowLayout;
import io.bidlake.schemas.wire.WireFormat;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.apache.flink.api.common.eventtime.Watermark;
import org.apache.flink.api.connector.source.ReaderOutput;
import org.apache.flink.api.connector.source.SourceOutput;
import org.apache.flink.connector.kafka.source.split.KafkaPartitionSplit;
import org.apache.flink.core.io.InputStatus;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CorrectionReaderTest {
    private static final String BUDGETS = "--budgets=unused";
    private static final long DAY = Duration.ofDays(1).toMillis();

    @AutoClose
    private static RegistryServer registry;

    private static RowLayout layout;

    private final FakeTopic topic = new FakeTopic();
    private final long now = System.currentTimeMillis();
    private CorrectionReader reader;
    private InputStatus status;

    @BeforeAll
    static void startRegistry(@TempDir Path folder) throws IOException {
        registry = new RegistryServer(folder, 0);
        layout = settings().layouts(settings().openRegistry()).shipped(Dataset.METRIC_DELTAS);
    }

    @BeforeEach
    void createTopic() {
        topic.create();
    }

    private static JobSettings settings(String... options) {
        return JobOptions.parse(Stream.concat(
                                Stream.of("--bootstrap-servers=unused", "--registry-url=" + registry.url()),
                                Stream.of(options))
                        .toArray(String[]::new))
                .orElseThrow();
    }

    private static byte[] delta(long minute, String campaign, String advertiser, int spend, int unbillable) {
        var row = layout.newRow()
                .set(Column.WINDOW_START, minute)
                .set(Column.RESOLUTION, "DELTA")
                .set(Column.CAMPAIGN_ID, campaign)
                .set(Column.ADVERTISER_ID, advertiser)
                .set(Column.SPEND_USD, BigDecimal.valueOf(spend))
                .set(Column.REVENUE_USD, BigDecimal.ZERO)
                .set(Column.UNBILLABLE_SPEND_USD, BigDecimal.valueOf(unbillable));
        Stream.of(Column.IMPRESSIONS, Column.CLICKS, Column.CONVERSIONS, Column.UNPRICED)
                .forEach(count -> row.set(count, 0L));
        return row.encode().framed();
    }

    private void settle(int partition, String advertiser, int spend) {
        topic.add(partition, now, true, delta(now, "c", advertiser, spend, 0));
    }

    private void start(List<KafkaPartitionSplit> state, String... options) {
        reader = new CorrectionReader(settings(options), topic::consumer);
        reader.addSplits(state);
        reader.start();
    }

    /** Until it would pause or end. */
    private List<String> read() {
        Output output = new Output(new ArrayList<>());
        do {
            status = reader.pollNext(output);
        } while (status == InputStatus.MORE_AVAILABLE);
        reader.notifyCheckpointComplete(1);
        return output.lines();
    }

    @Test
    void itKeepsTheBillablePartOfRecentCorrectionsAndPassesOverTheRest() {
        topic.add(0, now - 3 * DAY, true, delta(now - 3 * DAY, "written long ago", "a", 1, 0));
        topic.add(0, now, true, delta(now - 3 * DAY, "spent long ago", "a", 1, 0));
        topic.add(0, now, false, delta(now, "the job's own", "a", 1, 0));
        topic.add(0, now, true, delta(now, null, null, -9, -2));
        topic.add(0, now, true, null);
        topic.add(0, now, true, new byte[] {1});
        topic.add(0, now, true, WireFormat.header(WireFormat.schemaId(delta(now, "cut short", "a", 1, 0))));
        topic.add(0, now, true, WireFormat.header(4_711));
        topic.add(0, now, true, delta(now, "c", "a", 9, 2));
        topic.add(1, now, true, delta(now, "voided", "a", 0, 4));
        start(List.of(), BUDGETS);

        assertThat(read()).containsExactly("voided a -4.0", "c a 7.0");
        assertThat(read()).isEmpty();
        assertThat(topic.commits).isEmpty();
    }

    @Test
    void aTransactionGoesOutWholeAndNettedAlsoAcrossARestore() {
        start(List.of(), BUDGETS);
        read();
        settle(0, "a", 60);
        settle(0, "b", 5);
        settle(1, null, -60);
        settle(1, "b", -5);
        topic.openFrom.put(1, 0);
        assertThat(read()).isEmpty();

        start(reader.snapshotState(1), BUDGETS);
        assertThat(read()).isEmpty();
        topic.openFrom.clear();
        assertThat(read()).containsExactly("c null -60.0", "c a 60.0");

        start(reader.snapshotState(2), BUDGETS);
        assertThat(read()).isEmpty();
    }

    @Test
    void eachBatchGetsWhatWasSettledSinceTheOneBeforeAndAReplayGetsAll() {
        settle(0, "a", 1);
        start(List.of(), BUDGETS, "--bounded");
        assertThat(read()).containsExactly("c a 1.0");
        assertThat(status).isEqualTo(InputStatus.END_OF_INPUT);

        settle(0, "a", 2);
        start(List.of(), BUDGETS, "--bounded", "--start=committed");
        assertThat(read()).containsExactly("c a 2.0");
        start(List.of(), BUDGETS, "--bounded", "--start=committed");
        assertThat(read()).isEmpty();
        start(List.of(), BUDGETS, "--bounded", "--start=earliest");
        assertThat(read()).containsExactly("c a 3.0");
    }

    @Test
    void itOutlastsAnOutageAndATopicThatIsMissingOrMadeAnew() {
        topic.partitions.clear();
        start(List.of(), BUDGETS, "--bounded");
        read();
        assertThat(status).isEqualTo(InputStatus.END_OF_INPUT);

        start(List.of(), BUDGETS);
        assertThat(read()).isEmpty();
        topic.create();
        settle(0, "a", 1);
        settle(0, "a", 2);
        topic.isAway = true;
        assertThat(read()).isEmpty();
        topic.isAway = false;
        assertThat(read()).containsExactly("c a 3.0");

        topic.partitions.clear();
        assertThat(read()).isEmpty();
        topic.create();
        assertThat(read()).isEmpty();
        settle(0, "a", 4);
        assertThat(read()).containsExactly("c a 4.0");
    }

    @Test
    void withoutBudgetsItReadsNothingAndKeepsItsPlace() {
        settle(0, "a", 1);
        start(List.of(), BUDGETS);
        read();
        settle(0, "a", 2);

        start(reader.snapshotState(1));
        assertThat(read()).isEmpty();
        start(reader.snapshotState(2), BUDGETS);
        assertThat(read()).containsExactly("c a 2.0");
    }

    private record Output(List<String> lines) implements ReaderOutput<Activity> {
        @Override
        public void collect(Activity activity) {
            lines.add(activity.campaign() + " " + activity.advertiser() + " " + activity.billableSpend());
        }

        @Override
        public void collect(Activity activity, long time) {
            collect(activity);
        }

        @Override
        public void emitWatermark(Watermark mark) {
            lines.add("watermark");
        }

        @Override
        public void markIdle() {}

        @Override
        public void markActive() {
            lines.add("active");
        }

        @Override
        public SourceOutput<Activity> createOutputForSplit(String split) {
            return this;
        }

        @Override
        public void releaseOutputForSplit(String split) {}
    }
}
