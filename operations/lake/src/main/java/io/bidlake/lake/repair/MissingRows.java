package io.bidlake.lake.repair;

import io.bidlake.lake.AuditTrail;
import io.bidlake.lake.AuditTrail.Action;
import io.bidlake.lake.FactTable;
import io.bidlake.lake.LockedLake;
import io.bidlake.lake.verify.Audit;
import io.bidlake.lake.verify.RowOrigin;
import io.bidlake.lake.verify.RowsInKafka;
import io.bidlake.schemas.Dataset;
import io.bidlake.schemas.Limit;
import io.bidlake.schemas.wire.WireFormat;
import io.bidlake.services.Numerals;
import io.bidlake.services.Problems;
import io.bidlake.services.sql.Query;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicReference;
import org.apache.avro.Schema;
import org.apache.avro.generic.GenericData;
import org.apache.avro.generic.GenericRecord;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;

/** Sends to the connectors each row that an audit lacks, once. It sends no delta and no alert. */
final class MissingRows implements AutoCloseable {
    private final LockedLake lake;
    private final Audit audit;
    private final Instant completeSince;
    private final KafkaProducer<byte[], byte[]> producer;
    private final AtomicReference<Exception> failure = new AtomicReference<>();
    private final Map<Schema, Integer> schemaIds = new HashMap<>();
    private final Map<Dataset, Long> landed = new EnumMap<>(Dataset.class);
    private final Map<Dataset, Set<List<Object>>> expired = new EnumMap<>(Dataset.class);
    private Instant checkedAt = Instant.EPOCH;

    MissingRows(LockedLake lake, Audit audit) {
        this.lake = lake;
        this.audit = audit;
        this.completeSince = AuditTrail.completeSince(lake.catalog());
        this.producer = lake.deployment()
                .newProducer(Map.of(
                        "max.request.size",
                        Integer.toString(Limit.NORMALIZED_MESSAGE_BYTES),
                        "compression.type",
                        "lz4"));
    }

    void takeFrom(RowsInKafka rows) {
        audit.incomplete()
                .forEach(dataset -> rows.forEach(dataset, Instant.EPOCH, row -> offer(dataset, row.values())));
    }

    /**
     * Of two messages with one id in different partitions, a second run may take the other for the duplicate. The lost one
     * then gets the outcome that the second run gave its twin.
     */
    void takeFromRerun(RowsInKafka rows) {
        takeFlags(rows);
        Map<String, GenericRecord> rejectsOfLanded = new HashMap<>();
        Map<String, RowOrigin> lostDuplicates = new HashMap<>();
        rows.forEach(Dataset.REJECTED_EVENTS, Instant.EPOCH, row -> {
            String id = row.origin().partition().topic() + "/" + row.values().get("event_id");
            if (audit.contradicts(row.origin())) {
                rejectsOfLanded.put(id, row.values());
            } else if (row.origin().isDuplicate() && audit.lacks(row.origin())) {
                lostDuplicates.put(id, row.origin());
            }
        });
        for (Dataset dataset : audit.incomplete()) {
            FactTable.of(dataset)
                    .ifPresent(fact -> rows.forEach(dataset, Instant.EPOCH, row -> {
                        String id = fact.topic().topic() + "/" + row.values().get(fact.id());
                        GenericRecord reject = rejectsOfLanded.get(id);
                        RowOrigin twin = lostDuplicates.get(id);
                        if (reject != null) {
                            offer(Dataset.REJECTED_EVENTS, moved(reject, row.origin()));
                        }
                        offer(
                                dataset,
                                twin != null && audit.contradicts(row.origin())
                                        ? moved(row.values(), twin)
                                        : row.values());
                    }));
        }
        rows.forEach(Dataset.REJECTED_EVENTS, Instant.EPOCH, row -> offer(Dataset.REJECTED_EVENTS, row.values()));
    }

    /** Before their messages' rows, so that an interrupted repair cannot miss them. */
    private void takeFlags(RowsInKafka rows) {
        List<String> key = List.of("source_topic", "source_partition", "source_offset", "rule", "field");
        Set<List<String>> known = new HashSet<>();
        lake.sql()
                .forEachRow(
                        Query.of("SELECT :key FROM db.all_flagged_events WHERE source_offset >= :least")
                                .with("key", Query.names(key))
                                .with("least", Collections.min(audit.starts().values())),
                        row -> known.add(row.stream().map(String::valueOf).toList()));
        rows.forEach(Dataset.FLAGGED_EVENTS, Instant.EPOCH, row -> {
            if (audit.lacks(row.origin())
                    && !isExpired(row.values())
                    && known.add(key.stream()
                            .map(column -> String.valueOf(row.values().get(column)))
                            .toList())) {
                send(Dataset.FLAGGED_EVENTS, row.values());
            }
        });
        producer.flush();
    }

    private static GenericRecord moved(GenericRecord row, RowOrigin to) {
        GenericRecord copy = new GenericData.Record((GenericData.Record) row, false);
        copy.put("source_partition", to.partition().partition());
        copy.put("source_offset", to.offset());
        return copy;
    }

    private void offer(Dataset dataset, GenericRecord row) {
        RowOrigin origin = RowOrigin.of(dataset, row);
        if (!audit.lacks(origin)) {
            return;
        }
        audit.add(origin);
        if (isExpired(row)) {
            expired.computeIfAbsent(dataset, unused -> new HashSet<>())
                    .add(List.of(
                            origin.partition().topic(), origin.partition().partition(), origin.offset(), "ACCEPTED"));
        } else {
            send(dataset, row);
        }
    }

    private boolean isExpired(GenericRecord row) {
        return row.hasField("event_timestamp") && (Long) row.get("event_timestamp") < completeSince.toEpochMilli();
    }

    private void send(Dataset dataset, GenericRecord row) {
        // A successor would find the same rows missing, and land them too.
        if (checkedAt.plusSeconds(1).isBefore(lake.now())) {
            lake.checkHeld();
            checkedAt = lake.now();
        }
        int id = schemaIds.computeIfAbsent(
                row.getSchema(), schema -> lake.deployment().registry().register(dataset.subject(), schema));
        var unused = producer.send(
                new ProducerRecord<>(dataset.topic(), WireFormat.encode(id, row.getSchema(), row)),
                (position, problem) -> failure.compareAndSet(null, problem));
        landed.merge(dataset, 1L, Long::sum);
    }

    /** Once Kafka has them all. */
    List<String> report() {
        producer.flush();
        if (failure.get() != null) {
            throw Problems.ofKafka(failure.get());
        }
        List<String> report = new ArrayList<>();
        landed.forEach((dataset, rows) -> {
            report.add("Landed " + Numerals.rows(rows) + " of " + dataset.table() + ".");
            AuditTrail.logPeriod(
                    lake.sql(), lake.now(), Action.REPAIRED, dataset, completeSince, report.get(report.size() - 1));
        });
        expired.forEach((dataset, messages) -> {
            Query.batches(messages)
                    .forEach(batch -> AuditTrail.logMessages(
                            lake.sql(),
                            lake.now(),
                            Action.EXPIRED,
                            dataset,
                            Query.of(
                                            "SELECT t, p, o, CAST(NULL AS timestamp(6) with time zone), d FROM (VALUES :messages) AS m (t, p, o, d)")
                                    .with("messages", batch)));
            report.add("Left out " + Numerals.count(messages.size()) + " messages of " + dataset.table()
                    + " from before " + completeSince + ", since retention has deleted those days.");
        });
        return report;
    }

    @Override
    public void close() {
        producer.close(Duration.ofSeconds(5));
    }
}
