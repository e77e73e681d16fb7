package io.bidlake.lake.settle;

import static java.util.Objects.requireNonNull;

import io.bidlake.lake.LockedLake;
import io.bidlake.schemas.AvroTypes;
import io.bidlake.schemas.Dataset;
import io.bidlake.schemas.MetricColumns;
import io.bidlake.schemas.wire.WireFormat;
import io.bidlake.services.Deployment;
import io.bidlake.services.Topics;
import io.bidlake.services.landing.Landings;
import io.bidlake.services.sql.Query;
import io.bidlake.services.sql.Sql;
import java.math.BigDecimal;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.apache.avro.Schema;
import org.apache.avro.generic.GenericData;
import org.apache.avro.generic.GenericRecord;
import org.apache.iceberg.Snapshot;
import org.apache.iceberg.catalog.TableIdentifier;
import org.apache.kafka.clients.producer.ProducerRecord;

/**
 * Applies plans, each exactly once. The facts and the metrics cannot commit together, so a plan is first marked as
 * pending, and whoever comes next finishes it. Its changes to rows can be repeated. Its deltas cannot, so they go through
 * Kafka, in the transaction that takes the mark away: unlike a statement in Trino, that dies with its command.
 */
final class Journal implements AutoCloseable {
    static final String TABLE = "db.settlement_journal";

    private final Deployment deployment;
    private final Sql sql;

    private final LockedLake lake;
    private Bookmark bookmark;

    Journal(LockedLake lake) {
        this.lake = lake;
        this.deployment = lake.deployment();
        this.sql = lake.sql();
        try (Topics topics = new Topics(deployment)) {
            bookmark = Bookmark.read(topics);
        }
    }

    static String newPlan() {
        return Instant.now().truncatedTo(ChronoUnit.MILLIS) + " " + UUID.randomUUID();
    }

    /** What the audit trail knows it by. */
    static Instant timeOf(String plan) {
        return Instant.parse(plan.substring(0, plan.indexOf(' ')));
    }

    Bookmark bookmark() {
        return bookmark;
    }

    void apply(String plan, List<Correction> corrections) {
        commit(bookmark.withPending(plan), List.of());
        finish(plan, corrections);
        clear();
    }

    /** Leaves the journal empty. */
    List<Correction> finishPending() {
        String plan = bookmark.pending();
        List<Correction> corrections = plan == null ? List.of() : Correction.of(sql, plan);
        if (plan != null) {
            finish(plan, corrections);
        }
        clear();
        return corrections;
    }

    private void finish(String plan, List<Correction> corrections) {
        sql.execute(Query.file("settle/log").with("plan", plan).with("planned_at", timeOf(plan)));
        // Read now, since a router may have made a table while the plan was made.
        Landings landings = Landings.stored(deployment.catalog());
        corrections.forEach(
                correction -> landings.tables(correction.table()).forEach(table -> rewrite(plan, correction, table)));
        commit(bookmark.withPending(null), deltas(plan));
    }

    private void clear() {
        Snapshot content =
                deployment.catalog().loadTable(TableIdentifier.parse(TABLE)).currentSnapshot();
        if (content != null && !"0".equals(content.summary().get("total-data-files"))) {
            sql.execute(Query.of("DELETE FROM :journal").with("journal", Query.table(TABLE)));
        }
    }

    private void rewrite(String plan, Correction correction, String stored) {
        Dataset table = correction.table();
        Map<String, Query> values = new LinkedHashMap<>();
        Columns.settled(table).forEach(name -> values.put(name, Columns.plannedValue(table, name)));
        PersonalColumns.of(deployment, table, stored)
                .forEach(name -> values.put(
                        name,
                        Query.of("if(restricts, NULL, :value)")
                                .with("value", values.getOrDefault(name, Query.name("stored", name)))));
        PersonalColumns.urls(deployment.catalog().loadTable(TableIdentifier.parse(stored)))
                .forEach(name -> values.putIfAbsent(
                        name,
                        Query.of("if(restricts, :bare, :url)")
                                .with("bare", PersonalColumns.bare(Query.name("stored", name)))
                                .with("url", Query.name("stored", name))));
        Query merge = Query.file("settle/apply")
                .with("plan", plan)
                .with("table", Query.table(stored))
                .with("table_name", table.table())
                .with("in_spans", correction.days().condition())
                .with(
                        "assignments",
                        values.entrySet().stream()
                                .map(value -> Query.of(":column = :value")
                                        .with("column", Query.name(value.getKey()))
                                        .with("value", value.getValue()))
                                .toList());
        sql.execute(merge);
    }

    private List<byte[]> deltas(String plan) {
        Schema schema = Dataset.METRIC_DELTAS.schema();
        int schemaId = deployment.registry().register(Dataset.METRIC_DELTAS.subject(), schema);
        List<byte[]> deltas = new ArrayList<>();
        sql.forEachRow(
                Query.file("settle/deltas")
                        .with("plan", plan)
                        .with(
                                "dimensions",
                                MetricColumns.DIMENSIONS.stream()
                                        .map(MetricColumns::inFacts)
                                        .toList()),
                row -> {
                    GenericRecord delta = new GenericData.Record(schema);
                    delta.put(
                            "window_start",
                            Instant.parse(String.valueOf(row.get(0))).toEpochMilli());
                    delta.put("resolution", "DELTA");
                    Iterator<?> dimensions = ((List<?>) requireNonNull(row.get(1))).iterator();
                    MetricColumns.DIMENSIONS.forEach(name -> delta.put(name, dimensions.next()));
                    Iterator<?> measures = ((List<?>) requireNonNull(row.get(2))).iterator();
                    MetricColumns.MEASURES.forEach(name -> delta.put(
                            name,
                            asAvro(
                                    (BigDecimal) measures.next(),
                                    AvroTypes.present(schema.getField(name).schema()))));
                    deltas.add(WireFormat.encode(schemaId, schema, delta));
                });
        return deltas;
    }

    private static Object asAvro(BigDecimal measure, Schema type) {
        return type.getType() == Schema.Type.LONG
                ? (Object) measure.longValueExact()
                : ByteBuffer.wrap(
                        measure.setScale(AvroTypes.scale(type)).unscaledValue().toByteArray());
    }

    void commit(Bookmark next, List<byte[]> deltas) {
        List<ProducerRecord<byte[], byte[]>> records = new ArrayList<>();
        deltas.forEach(delta -> records.add(new ProducerRecord<>(Dataset.METRIC_DELTAS.topic(), delta)));
        records.add(next.toRecord());
        lake.commit(records);
        bookmark = next;
    }

    @Override
    public void close() {}
}
