package io.bidlake.schemas;

import java.util.List;
import java.util.function.Predicate;
import org.apache.avro.Schema;

/** The two kinds of column in the metric deltas, as their schema has them. */
public final class MetricColumns {
    /** The texts by which the metrics are grouped. */
    public static final List<String> DIMENSIONS = names(MetricColumns::isText);

    /** The numbers, which are summed. An optional one is null in rows that are older than it. */
    public static final List<String> MEASURES = names(column -> !isText(column));

    private MetricColumns() {}

    /** A dimension's column in the facts. */
    public static String inFacts(String dimension) {
        return switch (dimension) {
            case "country" -> "device_geo_country";
            case "region" -> "device_geo_region";
            default -> dimension;
        };
    }

    private static boolean isText(Schema.Field column) {
        return AvroTypes.present(column.schema()).getType() == Schema.Type.STRING;
    }

    private static List<String> names(Predicate<Schema.Field> kind) {
        return Dataset.METRIC_DELTAS.schema().getFields().stream()
                .filter(column -> !List.of("window_start", "resolution").contains(column.name()))
                .filter(kind)
                .map(Schema.Field::name)
                .toList();
    }
}
