package io.bidlake.job.topics;

import static java.util.Objects.requireNonNull;

import io.bidlake.job.alerts.Activity;
import io.bidlake.schemas.Dataset;
import io.bidlake.schemas.registry.SchemaRegistry;
import io.bidlake.schemas.rows.Column;
import io.bidlake.schemas.rows.Row;
import io.bidlake.schemas.rows.RowLayout;
import io.bidlake.schemas.wire.WireFormat;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.flink.runtime.execution.SuppressRestartsException;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Nets settlement's deltas. It moves spend with one that adds and one that takes away, and the first alone could alert. */
final class CorrectionSums {
    private static final Logger LOG = LoggerFactory.getLogger(CorrectionSums.class);
    private static final long DAY = Duration.ofDays(1).toMillis();

    private record Key(String campaign, @Nullable String advertiser, long day) {}

    private record Sum(long lastMinute, BigDecimal dollars) {
        Sum plus(Sum other) {
            return new Sum(Math.max(lastMinute, other.lastMinute), dollars.add(other.dollars));
        }
    }

    private final SchemaRegistry registry;
    private final Map<Integer, RowLayout> layouts = new HashMap<>();
    private final Map<Key, Sum> sums = new HashMap<>();

    CorrectionSums(SchemaRegistry registry) {
        this.registry = registry;
    }

    /** The start of the day before that time's. Budgets count nothing older. */
    static long yesterday(long time) {
        return (Math.floorDiv(time, DAY) - 1) * DAY;
    }

    void add(ConsumerRecord<byte[], byte[]> record) {
        try {
            Row row = layouts.computeIfAbsent(
                            WireFormat.schemaId(record.value()),
                            id -> new RowLayout(Dataset.METRIC_DELTAS, id, registry.schema(id)))
                    .decode(record.value());
            long minute = (Long) requireNonNull(row.get(Column.WINDOW_START));
            BigDecimal dollars = dollars(row, Column.SPEND_USD).subtract(dollars(row, Column.UNBILLABLE_SPEND_USD));
            if (row.get(Column.CAMPAIGN_ID) instanceof String campaign && minute >= yesterday(record.timestamp())) {
                sums.merge(
                        new Key(campaign, row.text(Column.ADVERTISER_ID), Math.floorDiv(minute, DAY)),
                        new Sum(minute, dollars),
                        Sum::plus);
            }
        } catch (RuntimeException e) {
            // A refusal by the registry, or a cancellation, says nothing of the record.
            if (e instanceof SuppressRestartsException || Thread.currentThread().isInterrupted()) {
                throw e;
            }
            LOG.warn(
                    "Budgets leave out offset {} of {}-{}: {}",
                    record.offset(),
                    record.topic(),
                    record.partition(),
                    e.toString());
        }
    }

    private static BigDecimal dollars(Row row, Column column) {
        return row.get(column) instanceof BigDecimal amount ? amount : BigDecimal.ZERO;
    }

    /** What takes away comes first, so that no tally passes a mark only on the way. */
    List<Activity> drain() {
        List<Activity> all = sums.entrySet().stream()
                .filter(sum -> sum.getValue().dollars().signum() != 0)
                .map(sum -> Activity.correction(
                        sum.getKey().campaign(),
                        sum.getKey().advertiser(),
                        sum.getValue().lastMinute(),
                        sum.getValue().dollars().doubleValue()))
                .sorted(Comparator.comparingDouble(Activity::billableSpend))
                .toList();
        sums.clear();
        return all;
    }
}
