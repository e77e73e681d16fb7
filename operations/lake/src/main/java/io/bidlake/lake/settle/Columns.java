package io.bidlake.lake.settle;

import static java.util.Objects.requireNonNull;

import io.bidlake.rules.Billed;
import io.bidlake.schemas.AvroTypes;
import io.bidlake.schemas.Dataset;
import io.bidlake.schemas.rows.Column;
import io.bidlake.schemas.rows.Row;
import io.bidlake.schemas.rows.RowLayout;
import io.bidlake.services.sql.Query;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.avro.Schema;
import org.jspecify.annotations.Nullable;

/**
 * The columns of a data set that settlement works with. It reads them by their types. The journal and the audit trail
 * hold them as <i>facts</i>: each value as the text that Trino casts it to.
 */
public final class Columns {
    private static final DateTimeFormatter TIME =
            DateTimeFormatter.ofPattern("uuuu-MM-dd HH:mm:ss.SSSSSS 'UTC'").withZone(ZoneOffset.UTC);

    private static final List<Column> KEY = List.of(Column.SOURCE_PARTITION, Column.SOURCE_OFFSET, Column.RECEIVED_AT);

    /** What settlement works out, beside what is inherited and the dollars. */
    private static final List<Column> DERIVED = List.of(
            Column.IS_MATCHED,
            Column.IMPRESSION_ID,
            Column.IMPRESSION_TIMESTAMP,
            Column.HAS_BILLABLE_IMPRESSION,
            Column.ATTRIBUTION,
            Column.CLICK_TIMESTAMP,
            Column.NAMED_CLICK_ID,
            Column.REFUNDED_ORDER_TIMESTAMP,
            Column.COMPLETES_REFUND,
            Column.CREDITED_USD,
            Column.USD_RATE,
            Column.UNBILLABLE_REASON,
            Column.OWN_COLUMNS,
            Column.WARNINGS);

    private final Dataset dataset;
    private final RowLayout layout;
    private final List<Column> settled;
    private final List<Column> facts;
    private final List<Column> read;

    public Columns(Dataset dataset) {
        this.dataset = dataset;
        this.layout = new RowLayout(dataset, 0, dataset.schema());
        if (dataset == Dataset.BID_REQUESTS || dataset == Dataset.BID_RESPONSES) {
            settled = List.of();
            facts = among(Column.inheritedIn(dataset), Column.REQUEST_ID, Column.EVENT_TIMESTAMP);
        } else {
            Billed kind = Billed.of(dataset);
            settled = among(
                    Stream.concat(Column.inheritedIn(dataset).stream(), DERIVED.stream())
                            .filter(column -> column != Column.EVENT_TIMESTAMP)
                            .toList(),
                    kind.currency(),
                    kind.dollars());
            facts = among(
                    settled,
                    kind.id(),
                    kind.amount(),
                    Column.EVENT_TYPE,
                    Column.REFUND_OF,
                    Column.SPEND_USD,
                    Column.EVENT_TIMESTAMP);
        }
        read = settled.isEmpty()
                ? facts
                : Stream.concat(facts.stream(), KEY.stream()).toList();
    }

    /** Those of them that the data set has, in the order of its schema. */
    private List<Column> among(List<Column> columns, Column... more) {
        return dataset.columns().stream()
                .map(Column::named)
                .filter(column -> columns.contains(column) || List.of(more).contains(column))
                .toList();
    }

    /** Those that settlement reads. */
    public List<String> used() {
        return read.stream().map(Column::name).toList();
    }

    /** Those that it may change. */
    List<Column> settled() {
        return settled;
    }

    static Query millis(Column time) {
        return Query.of("CAST(to_unixtime(:time) * 1000 AS bigint)").with("time", Query.name(time.name()));
    }

    /** The expressions whose values {@link #row} takes. */
    List<Query> selected() {
        return read.stream()
                .map(column -> isTime(column) ? millis(column) : Query.name(column.name()))
                .toList();
    }

    Row row(List<@Nullable Object> values) {
        Row row = layout.newRow();
        for (int index = 0; index < read.size(); index++) {
            row.set(read.get(index), values.get(index));
        }
        return row;
    }

    Map<String, String> factsOf(Row row) {
        Map<String, String> texts = new HashMap<>();
        for (Column column : facts) {
            Object value = row.get(column);
            if (value instanceof BigDecimal number) {
                value = number.setScale(AvroTypes.scale(typeOf(column))).toPlainString();
            } else if (value instanceof Long time) {
                value = TIME.format(Instant.ofEpochMilli(time));
            } else if (value instanceof List<?> items) {
                value = String.join(",", items.stream().map(String::valueOf).toList());
            }
            if (value != null) {
                texts.put(column.name(), value.toString());
            }
        }
        return texts;
    }

    Row row(Map<?, ?> texts) {
        Row row = layout.newRow();
        for (Column column : facts) {
            if (texts.get(column.name()) instanceof String text) {
                row.set(
                        column,
                        switch (typeOf(column).getType()) {
                            case BOOLEAN -> Boolean.valueOf(text);
                            case LONG -> TIME.parse(text, Instant::from).toEpochMilli();
                            case BYTES -> new BigDecimal(text);
                            case ARRAY -> text.isEmpty() ? List.of() : List.of(text.split(","));
                            default -> text;
                        });
            }
        }
        return row;
    }

    /** An expression for a stored row's facts. */
    Query storedFacts() {
        return Query.of("map_filter(map(ARRAY[:keys], ARRAY[:values]), (name, value) -> value IS NOT NULL)")
                .with("keys", facts)
                .with(
                        "values",
                        facts.stream()
                                .map(column -> Query.of(
                                                typeOf(column).getType() == Schema.Type.ARRAY
                                                        ? "array_join(:column, ',')"
                                                        : "CAST(:column AS varchar)")
                                        .with("column", Query.name(column.name())))
                                .toList());
    }

    /** Expressions for the used columns of an entry in the journal. */
    List<Query> plannedValues() {
        return read.stream()
                .map(column -> KEY.contains(column) || column == Column.EVENT_TIMESTAMP
                        ? Query.name(column.name())
                        : plannedValue(column))
                .toList();
    }

    Query plannedValue(Column column) {
        Schema type = typeOf(column);
        return Query.of(
                        switch (type.getType()) {
                            case BOOLEAN -> "CAST(:text AS boolean)";
                            case LONG -> "CAST(:text AS timestamp(6) with time zone)";
                            case BYTES -> "CAST(:text AS decimal(38, " + AvroTypes.scale(type) + "))";
                            case ARRAY -> "array_remove(split(:text, ','), '')";
                            default -> ":text";
                        })
                .with("text", Query.of("element_at(new_facts, :name)").with("name", column));
    }

    private boolean isTime(Column column) {
        return AvroTypes.logicalName(typeOf(column)).startsWith("timestamp");
    }

    private Schema typeOf(Column column) {
        return AvroTypes.present(
                requireNonNull(layout.schema().getField(column.name())).schema());
    }
}
