package io.bidlake.bench;

import static java.util.Objects.requireNonNull;

import io.bidlake.local.Service;
import io.bidlake.schemas.Dataset;
import io.bidlake.services.sql.Query;
import io.bidlake.services.sql.Sql;
import io.bidlake.settings.TextFiles;
import java.io.IOException;

/** The peer: Flink SQL from Kafka to Iceberg in one hop, with the job's JVM options and checkpoints, on a stack of its own. */
record FlinkSql(Rig rig) {
    void start() throws IOException {
        rig.start();
        String sql = TextFiles.read(requireNonNull(FlinkSql.class.getResourceAsStream("/flink-sql.sql")), "the peer")
                .replace("{{kafka}}", rig.url(Service.KAFKA))
                .replace("{{registry}}", rig.url(Service.REGISTRY))
                .replace("{{catalog}}", rig.url(Service.CATALOG));
        rig.startInPlaceOfTheJob("bench/flink-sql", "io.bidlake.bench.peer.SqlScript", sql);
        rig.start(Service.TRINO);
    }

    /** Merges only the files of its checkpoints, unsorted, and keeps snapshots as long as we do. */
    void compact() {
        try (Sql sql = new Sql(rig.deployment())) {
            sql.set("sorted_writing_enabled", false);
            sql.set("expire_snapshots_min_retention", "0s");
            for (Dataset dataset : Dataset.values()) {
                if (rig.table(dataset).currentSnapshot() != null) {
                    Query table = Query.table(dataset.table());
                    sql.execute(Query.of("ALTER TABLE :table EXECUTE optimize(file_size_threshold => '1MB')")
                            .with("table", table));
                    sql.execute(Query.of("ALTER TABLE :table EXECUTE expire_snapshots(retention_threshold => '15m')")
                            .with("table", table));
                }
            }
        }
    }
}
