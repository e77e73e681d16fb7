package io.bidlake.job;

import java.util.ArrayList;
import java.util.Arrays;
import java.math.BigDecimal;
import java.util.stream.Collectors;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.streaming.api.datastream.DataStream;
import io.bidlake.schemas.Dataset;
import io.bidlake.job.rows.EncodedRow;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import io.bidlake.job.openrtb.RawMessage;
import io.bidlake.job.rows.RowLayouts;
import java.util.stream.Stream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.api.common.typeinfo.TypeInformation;

import org.apache.flink.api.common.eventtime.WatermarkStrategy;
import org.apache.flink.api.connector.sink2.Sink;
import org.apache.flink.api.connector.sink2.SinkWriter;
import org.apache.flink.api.connector.sink2.WriterInitContext;
/** The job's real topology on a small Flink cluster, from a list of messages to a list of rows. */
final class Run {
    private static final Queue<EncodedRow> OUTPUT = new ConcurrentLinkedQueue<>();

    private final List<Map<String, Object>> rows = new ArrayList<>();

    /** The messages are read in the order given, whatever their times. The clock moves only when they end. */
    Run(List<RawMessage> messages, int parallelism, String... options) throws Exception {
        JobSettings settings = JobOptions.parse(Stream.concat(Stream.of("--bootstrap-servers=unused"), Arrays.stream(options)).toArray(String[]::new)).orElseThrow();
        StreamExecutionEnvironment flink = StreamExecutionEnvironment.createLocalEnvironment(parallelism, new Configuration()
                .set(org.apache.flink.configuration.JobManagerOptions.BIND_HOST, "127.0.0.1")
                .set(org.apache.flink.configuration.RestOptions.BIND_ADDRESS, "127.0.0.1")
                .set(org.apache.flink.configuration.RestartStrategyOptions.RESTART_STRATEGY, "none"));
        EnrichJob.configure(flink);
        OUTPUT.clear();
        DataStream<RawMessage> raw = flink.fromData(messages, TypeInformation.of(RawMessage.class))
                .assignTimestampsAndWatermarks(WatermarkStrategy.<RawMessage>noWatermarks().withTimestampAssigner((message, unused) -> message.timestamp()))
                .setParallelism(1);
        EnrichJob.topology(raw, settings, (name, stream) -> stream.sinkTo(new Collect()));
        flink.execute();
        RowLayouts layouts = settings.layouts(settings.openRegistry());
        for (EncodedRow row : OUTPUT) {
            Map<String, Object> columns = layouts.decode(row).toMap();
            columns.put("table", row.dataset());
            rows.add(columns);
        }
    }

    /** Each row of the table as those columns' values, between bars. */
    List<String> lines(Dataset table, String... columns) {
        return rows.stream().filter(row -> row.get("table") == table)
                .map(row -> Arrays.stream(columns).map(row::get).map(value -> value instanceof BigDecimal decimal ? decimal.stripTrailingZeros().toPlainString() : String.valueOf(value)).collect(Collectors.joining("|")))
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
