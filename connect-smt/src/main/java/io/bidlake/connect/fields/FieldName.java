package io.bidlake.connect.fields;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.apache.kafka.common.config.ConfigException;
import org.apache.kafka.connect.data.Field;
import org.apache.kafka.connect.data.Schema;
import org.apache.kafka.connect.data.Struct;
import org.apache.kafka.connect.errors.DataException;
import org.jspecify.annotations.Nullable;

/** A dotted path to a field. It passes through arrays, and a name with a dot in it goes in backticks. */
public record FieldName(List<String> steps) {
    /** One step of a path. */
    public static final String STEP = "(?:`[^`]+`|[^.`\\s,()=!<>':]+)";

    private static final Pattern ONE_STEP = Pattern.compile(STEP);
    private static final Pattern PATH = Pattern.compile(STEP + "(?:\\." + STEP + ")*");

    public static FieldName parse(String path) {
        if (!PATH.matcher(path).matches()) {
            throw new ConfigException("'" + path + "' is not a field path such as device.ip");
        }
        return new FieldName(ONE_STEP.matcher(path)
                .results()
                .map(step -> step.group().replace("`", ""))
                .toList());
    }

    public static List<FieldName> parseAll(List<String> paths) {
        return paths.stream().map(FieldName::parse).toList();
    }

    /** Throws if the schema has no such field: a rule about a misspelt field must not pass in silence. */
    public void checkExistsIn(Schema schema) {
        if (!existsIn(schema, 0)) {
            throw new DataException("The record has no field " + this);
        }
    }

    private boolean existsIn(Schema schema, int step) {
        if (step == steps.size()) {
            return true;
        }
        return switch (schema.type()) {
            case ARRAY -> existsIn(schema.valueSchema(), step);
            case MAP -> existsIn(schema.valueSchema(), step + 1);
            case STRUCT -> {
                Field field = schema.field(steps.get(step));
                yield field != null && existsIn(field.schema(), step + 1);
            }
            default -> false;
        };
    }

    /** Whether data without a schema has the key wherever it has the key's parent. */
    public boolean isPresentIn(Object schemaless) {
        return isPresentIn(schemaless, 0);
    }

    private boolean isPresentIn(@Nullable Object value, int step) {
        if (value == null || step == steps.size()) {
            return true;
        }
        if (value instanceof List<?> items) {
            return items.stream().allMatch(item -> isPresentIn(item, step));
        }
        return value instanceof Map<?, ?> map
                && map.containsKey(steps.get(step))
                && isPresentIn(map.get(steps.get(step)), step + 1);
    }

    /** Every value on the path: one for each array item on the way, and null where the field or a parent is absent. */
    public List<@Nullable Object> valuesIn(@Nullable Object record) {
        List<@Nullable Object> values = new ArrayList<>(1);
        collect(record, 0, values);
        return values;
    }

    private void collect(@Nullable Object value, int step, List<@Nullable Object> values) {
        // The usual cases come first, because asking whether a value is a List is slow when it is not.
        if (value instanceof Struct struct && step < steps.size()) {
            Field field = struct.schema().field(steps.get(step));
            collect(field == null ? null : Structs.get(struct, field), step + 1, values);
        } else if (step == steps.size() && (value instanceof String || value instanceof Boolean)) {
            values.add(value);
        } else if (value instanceof List<?> items) {
            for (Object item : items) {
                collect(item, step, values);
            }
        } else if (step == steps.size()) {
            values.add(value);
        } else {
            collect(value instanceof Map<?, ?> map ? map.get(steps.get(step)) : null, step + 1, values);
        }
    }

    FieldName rest() {
        return new FieldName(steps.subList(1, steps.size()));
    }

    @Override
    public String toString() {
        return String.join(".", steps);
    }
}
