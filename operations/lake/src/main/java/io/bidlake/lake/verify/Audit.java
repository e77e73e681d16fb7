package io.bidlake.lake.verify;

import static java.util.Objects.requireNonNull;

import io.bidlake.lake.AuditTrail;
import io.bidlake.schemas.Dataset;
import io.bidlake.schemas.MessageCounts;
import io.bidlake.schemas.RejectReason;
import io.bidlake.services.TableScans;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.iceberg.catalog.Catalog;
import org.apache.iceberg.expressions.Expressions;
import org.apache.kafka.common.TopicPartition;
import org.roaringbitmap.longlong.Roaring64NavigableMap;

/** One comparison of the raw topics with the tables: did every message end as its rows, or as one reject, just once? */
public final class Audit {
    private static final int OFFSETS_SHOWN = 20;

    private final Map<TopicPartition, PartitionAudit> partitions =
            new TreeMap<>(Comparator.comparing(TopicPartition::topic).thenComparing(TopicPartition::partition));
    private final Map<TopicPartition, Roaring64NavigableMap> lostOffsets = new HashMap<>();
    private final Map<Dataset, Long> rows = new EnumMap<>(Dataset.class);

    private final SentOffsets sent;

    Audit(SentOffsets sent, StoredRows stored) {
        this.sent = sent;
        sent.ends().keySet().forEach(partition -> partitions.put(partition, sent.newAudit(partition)));
        stored.forEach(sent, this::add);
        readAuditTrail(stored.catalog());
    }

    private void add(StoredRows.Row row) {
        PartitionAudit audit = partitions.get(row.partition());
        if (audit != null && audit.covers(row.offset())) {
            rows.merge(row.table(), 1L, Long::sum);
            if (row.table() == Dataset.REJECTED_EVENTS) {
                audit.addReject(row.offset(), row.index() == 1);
            } else {
                audit.addRow(row.table(), row.offset(), row.index(), row.count());
            }
        }
    }

    private void readAuditTrail(Catalog catalog) {
        var removals = Expressions.and(
                Expressions.in("action", AuditTrail.Action.REMOVED_DUPLICATE.name(), AuditTrail.Action.EXPIRED.name()),
                Expressions.greaterThanOrEqual("logged_at", sent.writtenSince().toEpochMilli() * 1000));
        TableScans.forEachRow(
                catalog,
                AuditTrail.TABLE,
                removals,
                List.of("action", "source_topic", "source_partition", "source_offset", "detail"),
                entry -> {
                    PartitionAudit audit =
                            partitions.get(new TopicPartition(String.valueOf(entry.getField("source_topic")), (int)
                                    StoredRows.number(entry.getField("source_partition"), -1)));
                    long offset = StoredRows.number(entry.getField("source_offset"), -1);
                    if (audit != null && audit.covers(offset)) {
                        boolean expired = AuditTrail.Action.EXPIRED.name().equals(entry.getField("action"));
                        audit.addRemoved(
                                offset,
                                expired ? String.valueOf(entry.getField("detail")) : RejectReason.DUPLICATE.name());
                    }
                });
    }

    /** The offsets that it covers begin here. */
    public Map<TopicPartition, Long> starts() {
        return sent.starts();
    }

    public Map<TopicPartition, Long> ends() {
        return sent.ends();
    }

    public long rows(Dataset table) {
        return rows.getOrDefault(table, 0L);
    }

    public MessageCounts counts(String topic) {
        return of(topic).map(PartitionAudit::counts).reduce(MessageCounts.NONE, MessageCounts::plus);
    }

    public long lost() {
        return total(partitions.values().stream(), PartitionAudit::lost);
    }

    boolean isLost(TopicPartition partition, long offset) {
        return partitions.containsKey(partition)
                && lostOffsets
                        .computeIfAbsent(
                                partition,
                                unused -> requireNonNull(partitions.get(partition))
                                        .lost())
                        .contains(offset);
    }

    public long lost(String topic) {
        return total(of(topic), PartitionAudit::lost);
    }

    public long doubled(String topic) {
        return total(of(topic), PartitionAudit::doubled);
    }

    /** One line for each kind of fault in each partition. */
    public List<String> faults() {
        List<String> faults = new ArrayList<>();
        partitions.forEach((partition, audit) -> {
            describe("LOST", partition, audit.lost()).ifPresent(faults::add);
            describe("DOUBLED", partition, audit.doubled()).ifPresent(faults::add);
            describe("NEVER SENT", partition, audit.unsent()).ifPresent(faults::add);
        });
        return faults;
    }

    private static Optional<String> describe(String fault, TopicPartition partition, Roaring64NavigableMap offsets) {
        long count = offsets.getLongCardinality();
        String shown =
                offsets.stream().limit(OFFSETS_SHOWN).mapToObj(Long::toString).collect(Collectors.joining(", "));
        return count == 0
                ? Optional.empty()
                : Optional.of(fault + ": " + partition.topic() + " partition " + partition.partition()
                        + (count == 1 ? " offset " : " offsets ") + shown
                        + (count > OFFSETS_SHOWN ? " and " + (count - OFFSETS_SHOWN) + " more" : ""));
    }

    private Stream<PartitionAudit> of(String topic) {
        return partitions.entrySet().stream()
                .filter(entry -> entry.getKey().topic().equals(topic))
                .map(Map.Entry::getValue);
    }

    private static long total(Stream<PartitionAudit> audits, Function<PartitionAudit, Roaring64NavigableMap> offsets) {
        return audits.map(offsets)
                .mapToLong(Roaring64NavigableMap::getLongCardinality)
                .sum();
    }
}
