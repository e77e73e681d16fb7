package org.apache.iceberg.connect.data;

import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.UnaryOperator;
import org.apache.iceberg.Table;
import org.apache.iceberg.TableProperties;
import org.apache.iceberg.connect.IcebergSinkConfig;
import org.apache.iceberg.data.GenericRecord;
import org.apache.iceberg.data.Record;
import org.apache.iceberg.mapping.NameMappingParser;
import org.apache.iceberg.types.Type;
import org.apache.iceberg.types.Types;
import org.apache.kafka.connect.data.Field;
import org.apache.kafka.connect.data.Schema;
import org.apache.kafka.connect.data.Struct;
import org.jspecify.annotations.Nullable;

/**
 * Gives the rows of Apache's converter, but matches a flat struct's fields to the columns once for each schema instead
 * of once for each record. Anything else, and whatever would change the table, it leaves to Apache's.
 *
 * <p>The sink has no way to plug one in, so the build gives this class the name of that one. See the pom.
 */
final class FlatRecordConverter extends RecordConverter {
    /** Some transforms make a new schema for every record, and those would gain nothing. */
    private static final int MAX_SCHEMAS = 64;

    private record Step(Field field, int position, UnaryOperator<Object> conversion) {}

    private final Types.StructType columns;
    private final GenericRecord empty;
    private final boolean namesAreExact;
    private final IdentityHashMap<Schema, Optional<List<Step>>> plans = new IdentityHashMap<>();

    FlatRecordConverter(Table table, IcebergSinkConfig config) {
        super(table, config);
        columns = table.schema().asStruct();
        empty = GenericRecord.create(columns);
        String mapping = table.properties().get(TableProperties.DEFAULT_NAME_MAPPING);
        namesAreExact = mapping == null
                ? !config.schemaCaseInsensitive()
                : NameMappingParser.fromJson(mapping).asMappedFields().fields().stream()
                        .filter(mapped -> mapped.id() != null && columns.field(mapped.id()) != null)
                        .allMatch(mapped -> mapped.names()
                                .equals(Set.of(columns.field(mapped.id()).name())));
    }

    @Override
    Record convert(Object data, SchemaUpdate.@Nullable Consumer updates) {
        if (namesAreExact && data instanceof Struct struct && plans.size() < MAX_SCHEMAS) {
            Optional<List<Step>> plan = plans.computeIfAbsent(struct.schema(), this::plan);
            if (plan.isPresent()) {
                return follow(plan.get(), struct);
            }
        }
        return super.convert(data, updates);
    }

    private Record follow(List<Step> plan, Struct struct) {
        GenericRecord row = empty.copy();
        for (Step step : plan) {
            Object value = struct.get(step.field());
            if (value != null) {
                row.set(step.position(), step.conversion().apply(value));
            }
        }
        return row;
    }

    private Optional<List<Step>> plan(Schema schema) {
        List<Step> steps = new ArrayList<>();
        for (Field field : schema.fields()) {
            Types.NestedField column = columns.field(field.name());
            if (column == null
                    || (column.isRequired() && field.schema().isOptional())
                    || SchemaUtils.needsDataTypeUpdate(column.type(), field.schema()) != null) {
                return Optional.empty();
            }
            UnaryOperator<Object> conversion = conversion(field.schema(), column.type());
            if (conversion == null) {
                return Optional.empty();
            }
            steps.add(new Step(field, columns.fields().indexOf(column), conversion));
        }
        return Optional.of(steps);
    }

    private @Nullable UnaryOperator<Object> conversion(Schema from, Type to) {
        if (from.type() == Schema.Type.ARRAY && to instanceof Types.ListType list) {
            return from.valueSchema().type().isPrimitive() && list.elementType().isPrimitiveType()
                    ? value -> convertListValue(value, list, null)
                    : null;
        }
        return !from.type().isPrimitive()
                ? null
                : switch (to.typeId()) {
                    case STRING -> this::convertString;
                    case BOOLEAN -> this::convertBoolean;
                    case INTEGER -> value -> value instanceof Integer ? value : Integer.valueOf(convertInt(value));
                    case LONG -> value -> value instanceof Long ? value : Long.valueOf(convertLong(value));
                    case DOUBLE -> this::convertDouble;
                    case BINARY -> this::convertBase64Binary;
                    case DECIMAL -> value -> convertDecimal(value, (Types.DecimalType) to);
                    case TIMESTAMP -> value -> convertTimestampValue(value, (Types.TimestampType) to);
                    default -> null;
                };
    }
}
