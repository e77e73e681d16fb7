package io.bidlake.schemas;

import java.util.List;
import java.util.function.Predicate;
import org.apache.avro.Schema;

/** The two kinds of column in the metric deltas, as their schema has them. */
public final class MetricColumns {
    /** The optional columns, by which the metrics are grouped. */
    public static final List<String> DIMENSIONS =
            names(column -> column.schema().isNullable());

    /** The required numbers, which are summed. */
    public static final List<String> MEASURES = names(column -> !column.schema().isNullable()
            && !List.of("window_start", "resolution").contains(column.name()));

    private MetricColumns() {}

    /** A dimension's column in the impressions, clicks and conversions. */
    public static String inFacts(String dimension) {
        return switch (dimension) {
            case "country" -> "device_geo_country";
            case "region" -> "device_geo_region";
            default -> dimension;
        };
    }

    private static List<String> names(Predicate<Schema.Field> kind) {
        return Dataset.METRIC_DELTAS.schema().getFields().stream()
                .filter(kind)
                .map(Schema.Field::name)
                .toList();
    }
}
