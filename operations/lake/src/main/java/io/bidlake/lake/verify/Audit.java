package io.bidlake.lake.verify;

import io.bidlake.lake.AuditTrail;
import io.bidlake.lake.FactTable;
import io.bidlake.schemas.Dataset;
import io.bidlake.schemas.MessageCounts;
import io.bidlake.schemas.RawTopic;
import io.bidlake.schemas.RejectReason;
import io.bidlake.services.TableScans;
import io.bidlake.services.Topics;
import io.bidlake.services.landing.Filters;
import io.bidlake.services.landing.Landing;
import io.bidlake.services.landing.Period;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.iceberg.catalog.Catalog;
import org.apache.iceberg.expressions.Expressions;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;
import org.roaringbitmap.longlong.Roaring64NavigableMap;

/** One comparison of the raw topics with the tables: did every message end as its rows, or as one reject, just once? */
public final class Audit {
    private static final int OFFSETS_SHOWN = 20;

    private final Map<TopicPartition, PartitionAudit> partitions =
            new TreeMap<>(Comparator.comparing(TopicPartition::topic).thenComparing(TopicPartition::partition));
    private final Map<String, Long> filtered = new TreeMap<>();
    private final Map<Dataset, Long> rows = new EnumMap<>(Dataset.class);

    private final SentOffsets sent;

    Audit(SentOffsets sent, StoredRows stored) {
        this.sent = sent;
        sent.ends().keySet().forEach(partition -> partitions.put(partition, sent.newAudit(partition)));
        stored.forEach(sent, this::add);
        readAuditTrail(stored.catalog());
    }

    /** Counts the row as landed. */
    public void add(RowOrigin row) {
        PartitionAudit audit = partitions.get(row.partition());
        if (audit != null && audit.covers(row.offset())) {
            rows.merge(row.dataset(), 1L, Long::sum);
            if (row.dataset() == Dataset.REJECTED_EVENTS) {
                audit.addReject(row.offset(), row.isDuplicate());
            } else {
                audit.addRow(row.dataset(), row.offset(), row.index(), row.count());
            }
        }
    }

    /** Whether the tables should have that row, and do not. */
    public boolean lacks(RowOrigin row) {
        PartitionAudit audit = partitions.get(row.partition());
        return audit != null && audit.lacks(row.dataset(), row.offset(), row.index());
    }

    /** Whether the tables have its message as a duplicate where the row says that it is none, or the other way round. */
    public boolean contradicts(RowOrigin row) {
        PartitionAudit audit = partitions.get(row.partition());
        return audit != null
                && (row.isDuplicate()
                        ? audit.hasRows(row.offset())
                        : row.dataset() != Dataset.REJECTED_EVENTS && audit.isDuplicate(row.offset()));
    }

    /** The data sets that lost messages could have rows in, the rejects last. */
    public List<Dataset> incomplete() {
        return lost() == 0
                ? List.of()
                : Stream.concat(
                                FactTable.ALL.stream()
                                        .filter(fact -> lost(fact.topic().topic()) > 0)
                                        .map(FactTable::dataset),
                                Stream.of(Dataset.REJECTED_EVENTS))
                        .toList();
    }

    /** Counts the missing rows that a connector's filter has dropped in one of those periods. */
    void excuseFiltered(RowsInKafka kafka, Function<Dataset, List<Period>> periods) {
        for (Dataset dataset : incomplete()) {
            Map<Period, Predicate<ConsumerRecord<byte[], byte[]>>> filters = new LinkedHashMap<>();
            periods.apply(dataset).stream()
                    .filter(period -> period.landing().drops() != Landing.Drops.NOTHING
                            && period.mayHaveRead(sent.writtenSince().toEpochMilli()))
                    .forEach(period ->
                            filters.put(period, Filters.of(period.landing().chain(), kafka.deployment())));
            if (!filters.isEmpty()) {
                kafka.forEach(
                        dataset,
                        sent.writtenSince(),
                        row -> filters.forEach((period, drops) -> {
                            if (lacks(row.origin())
                                    && period.mayHaveRead(row.record().timestamp())
                                    && drops.test(row.record())) {
                                add(row.origin());
                                filtered.merge(period.landing().connector(), 1L, Long::sum);
                            }
                        }));
                excuseOldest(dataset, kafka.topics(), filters.keySet());
            }
        }
    }

    /** A raw message may outlast its rows in Kafka, and then nothing tells whether a filter took them. */
    private void excuseOldest(Dataset dataset, Topics topics, Set<Period> filters) {
        if (!topics.hasLostSince(dataset.topic(), sent.writtenSince())) {
            return;
        }
        List<String> raw =
                FactTable.of(dataset).map(fact -> List.of(fact.topic().topic())).orElse(RawTopic.names());
        topics.offsetsAt(topics.keptSince(dataset.topic()), topics.ends(raw)).forEach((partition, kept) -> {
            long messages = partitions.containsKey(partition)
                    ? partitions.get(partition).excuseBefore(kept)
                    : 0;
            if (messages > 0) {
                filtered.merge(filters.iterator().next().landing().connector(), messages, Long::sum);
            }
        });
    }

    /** How many rows each connector has filtered out. They count as accepted or rejected, as the job had it. */
    public Map<String, Long> filtered() {
        return filtered;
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
                                    RowOrigin.number(entry.getField("source_partition"), -1)));
                    long offset = RowOrigin.number(entry.getField("source_offset"), -1);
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

    /** None of its messages is older. */
    public Instant writtenSince() {
        return sent.writtenSince();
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
