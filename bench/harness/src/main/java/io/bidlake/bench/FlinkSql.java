package io.bidlake.bench;

import static java.util.Objects.requireNonNull;

import io.bidlake.local.Home;
import io.bidlake.local.Service;
import io.bidlake.settings.TextFiles;
import java.io.IOException;
import java.nio.file.Files;

/** Flink SQL from Kafka to Iceberg in one hop, with the job's JVM options, RocksDB settings and checkpoint interval. */
record FlinkSql(Rig rig, boolean deduplicates) implements Contender {
    @Override
    public Measurement run(Input input, String name) throws IOException {
        Meter meter = new Meter(
                rig,
                name,
                input,
                rig.tableLikeOurs(name, true),
                input.rows() + (deduplicates ? 0 : input.rowsOfDuplicates()));
        String sql = TextFiles.read(
                        requireNonNull(FlinkSql.class.getResourceAsStream("/flink-sql.sql")), "the peer's SQL")
                .replace("{{kafka}}", rig.url(Service.KAFKA))
                .replace("{{registry}}", rig.url(Service.REGISTRY))
                .replace("{{catalog}}", rig.url(Service.CATALOG))
                .replace("{{group}}", name)
                .replace("{{table}}", "db." + name)
                .replace("{{requests}}", deduplicates ? "distinct_requests" : "all_requests");
        Files.writeString(rig.jobFolder().resolve("peer.sql"), sql);
        Process flink = rig.startLikeTheJob("bench/flink-sql", "io.bidlake.bench.peer.SqlScript", ".", "peer.sql");
        Measurement measurement =
                meter.measure(new Stage("job", flink.toHandle(), rig.progress(name, Input.TOPIC), input.messages()));
        rig.stopChildren();
        Home.delete(rig.home().data(Service.JOB));
        return measurement;
    }
}
