package io.bidlake.watch;

import static org.apache.iceberg.types.Types.NestedField.optional;
import static org.assertj.core.api.Assertions.assertThat;

import io.bidlake.lake.TimeRange;
import io.bidlake.lake.settle.Provisional.Doubt;
import java.math.BigDecimal;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.iceberg.DataFiles;
import org.apache.iceberg.Metrics;
import org.apache.iceberg.Schema;
import org.apache.iceberg.Table;
import org.apache.iceberg.catalog.Namespace;
import org.apache.iceberg.catalog.TableIdentifier;
import org.apache.iceberg.inmemory.InMemoryCatalog;
import org.apache.iceberg.types.Conversions;
import org.apache.iceberg.types.Types;
import org.junit.jupiter.api.Test;

class RecentDoubtsTest {
    private final RecentDoubts doubts = new RecentDoubts();
    private final Table table = newTable();
    private final List<Instant> arrivals = new ArrayList<>();
    private final List<TimeRange> counted = new ArrayList<>();

    private static Table newTable() {
        InMemoryCatalog catalog = new InMemoryCatalog();
        catalog.initialize("test", Map.of());
        catalog.createNamespace(Namespace.of("db"));
        return catalog.createTable(
                TableIdentifier.parse("db.impressions"),
                new Schema(
                        optional(1, "event_timestamp", Types.TimestampType.withZone()),
                        optional(2, "received_at", Types.TimestampType.withZone())));
    }

    private static Instant at(int minute) {
        return Instant.parse("2030-01-15T00:00:00Z").plusSeconds(60L * minute);
    }

    private void land(int minute) {
        arrivals.add(at(minute));
        ByteBuffer micros =
                Conversions.toByteBuffer(Types.LongType.get(), at(minute).toEpochMilli() * 1000);
        Map<Integer, ByteBuffer> bounds = Map.of(1, micros, 2, micros);
        table.newAppend()
                .appendFile(DataFiles.builder(table.spec())
                        .withPath("/" + minute + ".parquet")
                        .withFileSizeInBytes(1)
                        .withMetrics(new Metrics(1L, null, null, null, null, bounds, bounds))
                        .build())
                .commit();
    }

    private long eventsAt(int minute) {
        counted.clear();
        return doubts.at(at(minute), List.of(table), this::count).get(0).events();
    }

    private List<Doubt> count(TimeRange times) {
        counted.add(times);
        long events = arrivals.stream()
                .filter(time -> !time.isBefore(times.start()) && time.isBefore(times.end()))
                .count();
        return List.of(new Doubt("unmatched", events, BigDecimal.ZERO, BigDecimal.ZERO));
    }

    @Test
    void theDayIsCountedAgainOnlyHourlyOrWhenAnOldRowChanges() {
        land(-1430);
        land(-1);
        assertThat(eventsAt(0)).isEqualTo(2);

        assertThat(eventsAt(1)).isEqualTo(2);
        assertThat(counted).isEmpty();

        land(2);
        assertThat(eventsAt(3)).isEqualTo(3);
        assertThat(counted).containsExactly(TimeRange.from(at(-15)));

        land(-600);
        assertThat(eventsAt(4)).isEqualTo(4);
        assertThat(eventsAt(65)).isEqualTo(3);
    }
}
