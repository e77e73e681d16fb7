package io.bidlake.bench.micro;

import io.bidlake.connect.RouteToTable;
import io.bidlake.connect.avro.AvroConverter;
import io.bidlake.openrtb.Outcome;
import io.bidlake.services.Deployment;
import io.bidlake.services.connect.Chain;
import io.bidlake.services.connect.ConnectorConfig;
import io.bidlake.services.connect.ConnectorFile;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.kafka.connect.data.SchemaAndValue;
import org.apache.kafka.connect.sink.SinkRecord;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;

/** One row through the converter, or through one transform as the shipped connector configures it. */
@State(Scope.Thread)
@SuppressWarnings("NullAway.Init") // JMH calls the set-up.
public class TransformBenchmark {
    private final List<byte[]> rows = new ArrayList<>();
    private final List<SinkRecord> records = new ArrayList<>();
    private AvroConverter converter;
    private int next;

    /** The transform under test. */
    @State(Scope.Thread)
    @SuppressWarnings("NullAway.Init")
    public static class Chosen {
        @Param({"validate", "redact", "pseudonymize", "truncate", "route"})
        public String alias;

        private Chain chain;

        @Setup
        public void configure() {
            Map<String, String> options = new HashMap<>(
                    ConnectorFile.read(Deployment.installationRoot().resolve("connectors/bid-requests.json"))
                            .config());
            options.putAll(Map.of(
                    "transforms", alias,
                    "transforms.route.type", RouteToTable.Value.class.getName(),
                    "transforms.route.field", "device_geo_country",
                    "transforms.route.table.format", "db.requests_{}",
                    "transforms.route.fallback", "db.requests_other"));
            chain = new Chain(new ConnectorConfig(options));
        }
    }

    @Setup
    public void generate() {
        Requests requests = new Requests("avro");
        converter = new AvroConverter(requests.registry());
        for (int index = 0; index < Requests.COUNT; index++) {
            rows.add(((Outcome.Accepted) requests.normalize(index))
                    .encoded()
                    .get(0)
                    .framed());
            SchemaAndValue row = converter.toConnectData("rows", rows.get(index));
            records.add(new SinkRecord("rows", 0, null, null, row.schema(), row.value(), index));
        }
    }

    @Benchmark
    public SchemaAndValue convert() {
        return converter.toConnectData("rows", rows.get(next++ % Requests.COUNT));
    }

    @Benchmark
    public Optional<SinkRecord> transform(Chosen chosen) {
        return chosen.chain.apply(records.get(next++ % Requests.COUNT));
    }
}
