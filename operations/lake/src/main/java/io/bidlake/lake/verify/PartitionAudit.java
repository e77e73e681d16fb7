package io.bidlake.lake.verify;

import io.bidlake.schemas.Dataset;
import io.bidlake.schemas.MessageCounts;
import io.bidlake.schemas.RejectReason;
import java.util.Arrays;
import java.util.Collection;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.roaringbitmap.longlong.Roaring64NavigableMap;

/** Compares the messages of one raw partition with the rows that name them. */
final class PartitionAudit {
    private final long from;
    private final long until;
    private final Roaring64NavigableMap sent;
    private final Map<Integer, Roaring64NavigableMap> seenByRowIndex = new HashMap<>();
    private final Map<Integer, Roaring64NavigableMap> acceptedByRowCount = new HashMap<>();
    private final Map<Dataset, Roaring64NavigableMap> acceptedByTable = new EnumMap<>(Dataset.class);
    private final Roaring64NavigableMap duplicates = new Roaring64NavigableMap();
    private final Roaring64NavigableMap rejected = new Roaring64NavigableMap();
    private final Roaring64NavigableMap expired = new Roaring64NavigableMap();
    private final Roaring64NavigableMap excused = new Roaring64NavigableMap();
    private final Roaring64NavigableMap repeated = new Roaring64NavigableMap();

    /** Takes the offsets that Kafka holds in a range. Rows outside the range are not its concern. */
    PartitionAudit(long from, long until, Roaring64NavigableMap sent) {
        this.from = from;
        this.until = until;
        this.sent = sent;
    }

    boolean covers(long offset) {
        return offset >= from && offset < until;
    }

    void addRow(Dataset table, long offset, int rowIndex, int rowCount) {
        addOnce(seenByRowIndex.computeIfAbsent(rowIndex, unused -> new Roaring64NavigableMap()), offset);
        acceptedByRowCount
                .computeIfAbsent(rowCount, unused -> new Roaring64NavigableMap())
                .addLong(offset);
        acceptedByTable
                .computeIfAbsent(table, unused -> new Roaring64NavigableMap())
                .addLong(offset);
    }

    void addReject(long offset, boolean isDuplicate) {
        addOnce(isDuplicate ? duplicates : rejected, offset);
    }

    /** A message that {@code maintain} has removed, with the outcome that it had. It counts only if no row is left of it. */
    void addRemoved(long offset, String outcome) {
        if (outcomes().stream().noneMatch(offsets -> offsets.contains(offset))) {
            (outcome.equals("ACCEPTED")
                            ? expired
                            : outcome.equals(RejectReason.DUPLICATE.name()) ? duplicates : rejected)
                    .addLong(offset);
        }
    }

    boolean lacks(Dataset table, long offset, int rowIndex) {
        Roaring64NavigableMap begun = acceptedByTable.get(table);
        Roaring64NavigableMap seen = seenByRowIndex.get(rowIndex);
        return sent.contains(offset)
                && ((begun != null && begun.contains(offset))
                        ? seen == null || !seen.contains(offset)
                        : outcomes().stream().noneMatch(offsets -> offsets.contains(offset)));
    }

    /** Takes the lost messages before that offset for accepted, and gives their number. */
    long excuseBefore(long offset) {
        long[] old = lost().stream().filter(lost -> lost < offset).toArray();
        excused.add(old);
        Arrays.stream(old).forEach(lost -> addRemoved(lost, "ACCEPTED"));
        return old.length;
    }

    boolean hasRows(long offset) {
        return acceptedByTable.values().stream().anyMatch(offsets -> offsets.contains(offset));
    }

    boolean isDuplicate(long offset) {
        return duplicates.contains(offset);
    }

    private void addOnce(Roaring64NavigableMap offsets, long offset) {
        if (offsets.contains(offset)) {
            repeated.addLong(offset);
        }
        offsets.addLong(offset);
    }

    MessageCounts counts() {
        return new MessageCounts(
                sent.getLongCardinality(),
                union(acceptedByTable.values()).getLongCardinality() + expired.getLongCardinality(),
                duplicates.getLongCardinality(),
                rejected.getLongCardinality());
    }

    /** Messages with no row, or with only some of their rows. */
    Roaring64NavigableMap lost() {
        Roaring64NavigableMap lost = without(sent, union(outcomes()));
        acceptedByRowCount.forEach((rowCount, messages) -> {
            for (int rowIndex = 0; rowIndex < rowCount; rowIndex++) {
                Roaring64NavigableMap seen = seenByRowIndex.get(rowIndex);
                lost.or(seen == null ? messages : without(messages, seen));
                if (seen == null) {
                    break;
                }
            }
        });
        return without(lost, excused);
    }

    /** Messages with a row twice, or with more than one outcome. */
    Roaring64NavigableMap doubled() {
        Roaring64NavigableMap doubled = union(List.of(repeated));
        Roaring64NavigableMap earlier = new Roaring64NavigableMap();
        for (Roaring64NavigableMap outcome : outcomes()) {
            doubled.or(without(outcome, without(outcome, earlier)));
            earlier.or(outcome);
        }
        return doubled;
    }

    /** Offsets that rows name, though Kafka has no committed message there. */
    Roaring64NavigableMap unsent() {
        return without(union(outcomes()), sent);
    }

    private List<Roaring64NavigableMap> outcomes() {
        return Stream.concat(acceptedByTable.values().stream(), Stream.of(expired, duplicates, rejected))
                .toList();
    }

    private static Roaring64NavigableMap union(Collection<Roaring64NavigableMap> sets) {
        Roaring64NavigableMap union = new Roaring64NavigableMap();
        sets.forEach(union::or);
        return union;
    }

    private static Roaring64NavigableMap without(Roaring64NavigableMap set, Roaring64NavigableMap removed) {
        Roaring64NavigableMap rest = union(List.of(set));
        rest.andNot(removed);
        return rest;
    }
}
