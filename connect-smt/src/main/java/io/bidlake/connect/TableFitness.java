package io.bidlake.connect;

import static java.util.Objects.requireNonNullElse;

import java.math.BigDecimal;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import org.apache.kafka.connect.data.Date;
import org.apache.kafka.connect.data.Decimal;
import org.apache.kafka.connect.data.Field;
import org.apache.kafka.connect.data.Schema;
import org.apache.kafka.connect.data.Struct;
import org.apache.kafka.connect.data.Time;
import org.apache.kafka.connect.data.Timestamp;
import org.apache.kafka.connect.errors.DataException;
import org.jspecify.annotations.Nullable;

/** Finds what is valid for Connect but makes Iceberg or Parquet throw. */
final class TableFitness {
    private static final int MAX_DIGITS = 38;
    private static final long DAY = 86_400_000;
    private static final long YEAR_1 = Instant.parse("0001-01-01T00:00:00Z").toEpochMilli();
    private static final long YEAR_10000 = Instant.parse("9999-12-31T00:00:00Z").toEpochMilli() + DAY;

    private TableFitness() {}

    /** Throws at once for a schema that is unfit. Otherwise gives the check of its values. */
    static Consumer<Object> of(Schema record) {
        if (record.type() != Schema.Type.STRUCT) {
            throw new DataException("The value has no fields, so it cannot be a row");
        }
        return requireNonNullElse(check(record, ""), value -> {});
    }

    static void checkSchemaless(Object value) {
        if (!(value instanceof Map<?, ?> map) || map.isEmpty()) {
            throw new DataException("The value has no fields, so it cannot be a row");
        }
    }

    /** Null where every value of the type fits. */
    private static @Nullable Consumer<Object> check(Schema type, String path) {
        return switch (type.type()) {
            case STRUCT -> struct(type, path);
            case ARRAY -> {
                Consumer<Object> item = check(type.valueSchema(), path);
                yield item == null
                        ? null
                        : items -> ((List<?>) items)
                                .stream().filter(Objects::nonNull).forEach(item);
            }
            case MAP -> {
                Consumer<Object> entry = requireNonNullElse(check(type.valueSchema(), path), value -> {});
                yield entries -> ((Map<?, ?>) entries).forEach((key, value) -> {
                    require(key != null, path, "has a null key");
                    if (value != null) {
                        entry.accept(value);
                    }
                });
            }
            default -> scalar(type, path);
        };
    }

    private static @Nullable Consumer<Object> struct(Schema type, String path) {
        if (type.fields().isEmpty()
                || type.fields().stream()
                                .map(field -> field.name().toLowerCase(Locale.ROOT))
                                .distinct()
                                .count()
                        < type.fields().size()) {
            throw new DataException((path.isEmpty() ? "The value" : "The field " + path)
                    + " is a struct with no fields, or with two whose names differ only in case");
        }
        Map<Field, Consumer<Object>> checks = new LinkedHashMap<>();
        for (Field field : type.fields()) {
            Consumer<Object> check = check(field.schema(), path.isEmpty() ? field.name() : path + "." + field.name());
            if (check != null) {
                checks.put(field, check);
            }
        }
        return checks.isEmpty()
                ? null
                : struct -> checks.forEach((field, check) -> {
                    Object value = ((Struct) struct).get(field);
                    if (value != null) {
                        check.accept(value);
                    }
                });
    }

    private static @Nullable Consumer<Object> scalar(Schema type, String path) {
        return switch (requireNonNullElse(type.name(), "")) {
            case Decimal.LOGICAL_NAME ->
                value -> require(
                        ((BigDecimal) value).precision() <= MAX_DIGITS && ((BigDecimal) value).scale() <= MAX_DIGITS,
                        path,
                        "has more than 38 digits");
            case Time.LOGICAL_NAME -> value -> require(isWithin(value, 0, DAY), path, "is not a time of day");
            case Date.LOGICAL_NAME, Timestamp.LOGICAL_NAME ->
                value -> require(isWithin(value, YEAR_1, YEAR_10000), path, "is outside the years 1 to 9999");
            default -> null;
        };
    }

    private static boolean isWithin(Object time, long from, long until) {
        long millis = ((java.util.Date) time).getTime();
        return millis >= from && millis < until;
    }

    private static void require(boolean holds, String path, String breach) {
        if (!holds) {
            throw new Validate.Violation("The field " + path + " " + breach);
        }
    }
}
