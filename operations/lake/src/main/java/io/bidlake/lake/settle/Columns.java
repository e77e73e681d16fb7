package io.bidlake.lake.settle;

import io.bidlake.schemas.AvroTypes;
import io.bidlake.schemas.Dataset;
import io.bidlake.services.sql.Query;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.avro.Schema;

/** The columns that settlement works with, as the Avro schemas mark them, and their way to and from text. */
public final class Columns {
    static final List<String> FLAGS = List.of(
            "is_coppa", "is_gdpr", "has_gdpr_consent", "is_lmt", "is_opted_out", "is_test", "is_bot", "is_audit");
    private static final List<String> CURRENCIES = List.of("win_currency", "cost_currency", "currency");

    /** What settlement works out, beside what is inherited and the dollars. */
    private static final List<String> DERIVED = List.of(
            "is_matched",
            "impression_timestamp",
            "attribution",
            "click_timestamp",
            "named_click_id",
            "usd_rate",
            "unbillable_reason",
            "own_columns",
            "warnings");

    /** What it only reads. */
    private static final List<String> GIVEN = List.of(
            "impression_id",
            "conversion_id",
            "event_timestamp",
            "win_price",
            "cost",
            "amount",
            "spend_usd",
            "revenue_usd");

    private Columns() {}

    /** Each inherited column of a data set, by the name that it has in the children. */
    private static Map<String, Schema.Field> passedOnBy(Dataset dataset) {
        Map<String, Schema.Field> columns = new LinkedHashMap<>();
        for (Schema.Field column : marked(dataset, "inherit").toList()) {
            marked(
                            dataset == Dataset.BID_REQUESTS || dataset == Dataset.BID_RESPONSES
                                    ? Dataset.IMPRESSIONS
                                    : dataset,
                            "inherit")
                    .filter(child -> child.getObjectProp("inherit").equals(column.getObjectProp("inherit")))
                    .forEach(child -> columns.put(child.name(), column));
        }
        columns.remove("event_timestamp");
        return columns;
    }

    private static Stream<Schema.Field> marked(Dataset dataset, String mark) {
        return dataset.schema().getFields().stream().filter(column -> column.getObjectProp(mark) != null);
    }

    static List<String> inherited(Dataset dataset) {
        return List.copyOf(passedOnBy(dataset).keySet());
    }

    /** Those in which a parent may differ from its child. Flags only pass down. */
    static List<String> compared(Dataset dataset) {
        return inherited(dataset).stream().filter(name -> !FLAGS.contains(name)).toList();
    }

    static List<String> binding(Dataset dataset) {
        return marked(dataset, "binding").map(Schema.Field::name).toList();
    }

    /** Those that an event can give itself, in the schema's order. */
    static List<String> ownable(Dataset dataset) {
        return namesIn(dataset)
                .filter(name -> CURRENCIES.contains(name)
                        || FLAGS.contains(name)
                        || (inherited(dataset).contains(name)
                                && dataset.schema().getField(name).getObjectProp("from") != null))
                .toList();
    }

    /** Those that settlement may change. */
    static List<String> settled(Dataset dataset) {
        return namesIn(dataset)
                .filter(name -> inherited(dataset).contains(name)
                        || CURRENCIES.contains(name)
                        || DERIVED.contains(name)
                        || name.equals(dollars(dataset)))
                .toList();
    }

    /** Those that settlement reads. */
    public static List<String> used(Dataset dataset) {
        return switch (dataset) {
            case BID_REQUESTS, BID_RESPONSES ->
                passedOnBy(dataset).values().stream().map(Schema.Field::name).toList();
            default ->
                namesIn(dataset)
                        .filter(name -> GIVEN.contains(name) || settled(dataset).contains(name))
                        .toList();
        };
    }

    private static Stream<String> namesIn(Dataset dataset) {
        return dataset.schema().getFields().stream().map(Schema.Field::name);
    }

    public static String dollars(Dataset notices) {
        return notices == Dataset.CONVERSIONS ? "revenue_usd" : "spend_usd";
    }

    /** An expression for a row's facts: those of the used columns that have a value, as text. */
    static Query facts(Dataset dataset) {
        Map<String, String> keys = new HashMap<>();
        passedOnBy(dataset).forEach((key, column) -> keys.put(column.name(), key));
        List<String> names = used(dataset);
        return Query.of("map_filter(map(ARRAY[:keys], ARRAY[:values]), (name, value) -> value IS NOT NULL)")
                .with(
                        "keys",
                        names.stream()
                                .map(name -> keys.getOrDefault(name, name))
                                .toList())
                .with(
                        "values",
                        names.stream()
                                .map(name -> Query.of(
                                                typeOf(dataset, name).getType() == Schema.Type.ARRAY
                                                        ? "array_join(:column, ',')"
                                                        : "CAST(:column AS varchar)")
                                        .with("column", Query.name(name)))
                                .toList());
    }

    /** An expression for the column's value in {@code new_facts}. */
    static Query plannedValue(Dataset dataset, String name) {
        Schema type = typeOf(dataset, name);
        return Query.of(
                        switch (type.getType()) {
                            case STRING -> "element_at(new_facts, :name)";
                            case BOOLEAN -> "CAST(element_at(new_facts, :name) AS boolean)";
                            case LONG -> "CAST(element_at(new_facts, :name) AS timestamp(6) with time zone)";
                            case BYTES -> "CAST(element_at(new_facts, :name) AS decimal(38, 12))";
                            case ARRAY -> "array_remove(split(element_at(new_facts, :name), ','), '')";
                            default -> throw new IllegalArgumentException("No settled column has type " + type);
                        })
                .with("name", name);
    }

    private static Schema typeOf(Dataset dataset, String name) {
        return AvroTypes.present(dataset.schema().getField(name).schema());
    }
}
