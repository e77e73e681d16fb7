package io.bidlake.job;

import static org.awaitility.Awaitility.await;

import io.bidlake.job.alerts.Activity;
import io.bidlake.job.topics.CorrectionSource;
import io.bidlake.openrtb.RawMessage;
import io.bidlake.openrtb.rows.RowLayouts;
import io.bidlake.schemas.Dataset;
import io.bidlake.schemas.rows.EncodedRow;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.flink.api.common.eventtime.WatermarkStrategy;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.api.connector.sink2.Sink;
import org.apache.flink.api.connector.sink2.SinkWriter;
import org.apache.flink.api.connector.sink2.WriterInitContext;
import org.apache.flink.api.connector.source.util.ratelimit.RateLimiterStrategy;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.JobManagerOptions;
import org.apache.flink.configuration.RestOptions;
import org.apache.flink.configuration.RestartStrategyOptions;
import org.apache.flink.connector.datagen.source.DataGeneratorSource;
import org.apache.flink.core.execution.JobClient;
import org.apache.flink.core.execution.SavepointFormatType;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;

/** The job's real topology on a small Flink cluster, from a list of messages to a list of rows. */
final class Run {
    private static final Queue<EncodedRow> OUTPUT = new ConcurrentLinkedQueue<>();

    private static final List<RawMessage> INPUT = new CopyOnWriteArrayList<>();

    private final List<Map<String, Object>> rows = new ArrayList<>();

    /** The messages are read in the order given, whatever their times. The clock moves only when they end. */
    Run(List<RawMessage> messages, int parallelism, Configuration configuration, String... options) throws Exception {
        this(messages, List.of(), parallelism, configuration, options);
    }

    /** Settlement's corrections are read in their order, and alongside the messages. */
    Run(
            List<RawMessage> messages,
            List<Activity> corrections,
            int parallelism,
            Configuration configuration,
            String... options)
            throws Exception {
        JobSettings settings = settings(options);
        StreamExecutionEnvironment flink = environment(parallelism, configuration);
        DataStream<RawMessage> raw = flink.fromData(messages, TypeInformation.of(RawMessage.class))
                .assignTimestampsAndWatermarks(WatermarkStrategy.<RawMessage>noWatermarks()
                        .withTimestampAssigner((message, unused) -> message.timestamp()))
                .setParallelism(1);
        // Flink takes no empty list.
        DataStream<Activity> settled = flink.fromData(
                corrections.isEmpty() ? List.of(Activity.correction("unused", null, 0, 0)) : corrections,
                TypeInformation.of(Activity.class));
        EnrichJob.topology(raw, settled, settings, (name, stream) -> stream.sinkTo(new Collect()));
        flink.execute();
        RowLayouts layouts = settings.layouts(settings.openRegistry());
        for (EncodedRow row : OUTPUT) {
            Map<String, Object> columns = layouts.decode(row).toMap();
            columns.put("table", row.dataset());
            rows.add(columns);
        }
    }

    /** Runs the messages with a clock that follows them, and stops with a savepoint once the click among them is billed. */
    static Path savepointAfter(List<RawMessage> messages, Path folder, String... options) throws Exception {
        StreamExecutionEnvironment flink = environment(1, new Configuration());
        INPUT.clear();
        INPUT.addAll(messages);
        var endless = new DataGeneratorSource<>(
                index -> index, Long.MAX_VALUE, RateLimiterStrategy.perSecond(50), Types.LONG);
        DataStream<RawMessage> raw = flink.fromSource(endless, WatermarkStrategy.noWatermarks(), "endless")
                .uid("endless")
                .filter(index -> index < INPUT.size())
                .map(index -> INPUT.get(index.intValue()), TypeInformation.of(RawMessage.class))
                .assignTimestampsAndWatermarks(WatermarkStrategy.<RawMessage>forMonotonousTimestamps()
                        .withTimestampAssigner((message, unused) -> message.timestamp()));
        EnrichJob.topology(
                raw,
                CorrectionSource.in(flink, settings(options)),
                settings(options),
                (name, stream) -> stream.sinkTo(new Collect()));
        JobClient job = flink.executeAsync();
        await().atMost(Duration.ofMinutes(1))
                .until(() -> OUTPUT.stream().anyMatch(row -> row.dataset() == Dataset.CLICKS));
        // Flink's paths are not URL-encoded.
        return Path.of(job.stopWithSavepoint(false, "file://" + folder.toAbsolutePath(), SavepointFormatType.CANONICAL)
                .get()
                .substring("file:".length()));
    }

    static JobSettings settings(String... options) {
        return JobOptions.parse(Stream.concat(Stream.of("--bootstrap-servers=unused"), Arrays.stream(options))
                        .toArray(String[]::new))
                .orElseThrow();
    }

    static StreamExecutionEnvironment environment(int parallelism, Configuration configuration) {
        StreamExecutionEnvironment flink = StreamExecutionEnvironment.createLocalEnvironment(
                parallelism,
                configuration
                        .set(JobManagerOptions.BIND_HOST, "127.0.0.1")
                        .set(RestOptions.BIND_ADDRESS, "127.0.0.1")
                        .set(RestartStrategyOptions.RESTART_STRATEGY, "none"));
        EnrichJob.configure(flink);
        OUTPUT.clear();
        return flink;
    }

    /** Each row of the table as those columns' values, between bars. */
    List<String> lines(Dataset table, String... columns) {
        return rows.stream()
                .filter(row -> row.get("table") == table)
                .map(row -> Arrays.stream(columns)
                        .map(row::get)
                        .map(value -> value instanceof BigDecimal decimal
                                ? decimal.stripTrailingZeros().toPlainString()
                                : String.valueOf(value))
                        .collect(Collectors.joining("|")))
                .sorted()
                .toList();
    }

    private static final class Collect implements Sink<EncodedRow> {
        private static final long serialVersionUID = 1L;

        @Override
        public SinkWriter<EncodedRow> createWriter(WriterInitContext context) {
            return new SinkWriter<>() {
                @Override
                public void write(EncodedRow row, Context unused) {
                    OUTPUT.add(row);
                }

                @Override
                public void flush(boolean endOfInput) {}

                @Override
                public void close() {}
            };
        }
    }
}
