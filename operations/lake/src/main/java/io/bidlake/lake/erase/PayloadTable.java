package io.bidlake.lake.erase;

import io.bidlake.schemas.Dataset;
import io.bidlake.schemas.wire.WireFormat;
import io.bidlake.services.TableScans;
import io.bidlake.services.landing.Landings;
import io.bidlake.services.sql.Query;
import java.nio.ByteBuffer;
import java.time.OffsetDateTime;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.apache.iceberg.catalog.Catalog;
import org.apache.iceberg.expressions.Expressions;

/** A table of the quarantine, which holds raw messages whole. */
record PayloadTable(String name, List<String> cleared) {
    /** The place in Kafka of a row's message. With its time, it is not that of another in a topic that was created anew. */
    static final Query PLACE = Query.of(
            "format('%s/%d/%d/%d', source_topic, source_partition, source_offset, CAST(to_unixtime(record_timestamp) * 1000 AS bigint))");

    static List<PayloadTable> all(Catalog catalog) {
        return Stream.concat(
                        Landings.stored(catalog).tables(Dataset.REJECTED_EVENTS).stream()
                                .map(table -> new PayloadTable(table, List.of("payload", "detail"))),
                        Stream.of(new PayloadTable("quarantine.raw_messages", List.of("payload", "message_key"))))
                .toList();
    }

    /** The search is made here, because the ids must not reach Trino's log. */
    Set<String> placesOf(Person person, Catalog catalog) {
        Set<String> places = new TreeSet<>();
        TableScans.forEachRow(
                catalog,
                name,
                Expressions.alwaysTrue(),
                List.of("source_topic", "source_partition", "source_offset", "record_timestamp", "payload"),
                row -> {
                    if (row.getField("payload") instanceof ByteBuffer payload
                            && person.isIn(WireFormat.remaining(payload))) {
                        places.add(row.getField("source_topic") + "/" + row.getField("source_partition") + "/"
                                + row.getField("source_offset") + "/"
                                + ((OffsetDateTime) row.getField("record_timestamp"))
                                        .toInstant()
                                        .toEpochMilli());
                    }
                });
        return places;
    }

    Query isErased(Collection<String> places) {
        return Query.of("payload IS NOT NULL AND :place IN (:places)")
                .with("place", PLACE)
                .with("places", places);
    }

    /** A reject's detail may quote its payload. */
    List<Query> clearing() {
        return cleared.stream()
                .map(column -> Query.of(":column = :value")
                        .with("column", Query.name(column))
                        .with("value", column.equals("detail") ? "erased" : null))
                .toList();
    }
}
