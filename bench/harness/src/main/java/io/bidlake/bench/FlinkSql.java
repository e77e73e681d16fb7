package io.bidlake.bench;

import static java.util.Objects.requireNonNull;

import io.bidlake.local.Home;
import io.bidlake.local.Service;
import io.bidlake.schemas.Dataset;
import io.bidlake.settings.TextFiles;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.util.List;
import java.util.Locale;
import org.apache.iceberg.Table;

/** Flink SQL from Kafka to Iceberg in one hop, with the job's JVM options, RocksDB settings and checkpoint interval. */
record FlinkSql(Rig rig, boolean deduplicates) implements Contender {
    @Override
    public Measurement run(Input input, String name) throws IOException {
        List<Table> tables = input.rows().keySet().stream()
                .map(dataset ->
                        rig.tableLike(dataset, name + "_" + dataset.name().toLowerCase(Locale.ROOT), true))
                .toList();
        rig.tableLike(Dataset.METRIC_DELTAS, name + "_metric_deltas", true);
        Meter meter =
                new Meter(rig, name, input, tables, input.allRows() + (deduplicates ? 0 : input.rowsOfDuplicates()));
        MinuteSums sums = new MinuteSums(rig, "db." + name + "_metric_deltas");
        String sql = (script("flink-sql.sql") + (input.isFunnel() ? script("flink-sql-funnel.sql") : ""))
                .replace("{{kafka}}", rig.url(Service.KAFKA))
                .replace("{{registry}}", rig.url(Service.REGISTRY))
                .replace("{{catalog}}", rig.url(Service.CATALOG))
                .replace("{{EUR}}", rate("EUR"))
                .replace("{{GBP}}", rate("GBP"))
                .replace("{{run}}", name)
                .replace("{{requests}}", deduplicates ? "distinct_requests" : "all_requests");
        Files.writeString(rig.jobFolder().resolve("peer.sql"), sql);
        Process flink = rig.startLikeTheJob("bench/flink-sql", "io.bidlake.bench.peer.SqlScript", ".", "peer.sql");
        Measurement measurement =
                meter.measure(rig.stage("job", flink.toHandle(), rig.progress(name, input.topics()), input.messages()));
        sums.await(input.campaigns());
        rig.stopChildren();
        Home.delete(rig.home().data(Service.JOB));
        return measurement;
    }

    private String rate(String currency) {
        BigDecimal rate = rig.rates().at(currency, System.currentTimeMillis());
        return rate == null ? "NULL" : rate.stripTrailingZeros().toPlainString();
    }

    private static String script(String name) throws IOException {
        return TextFiles.read(requireNonNull(FlinkSql.class.getResourceAsStream("/" + name)), name);
    }
}
