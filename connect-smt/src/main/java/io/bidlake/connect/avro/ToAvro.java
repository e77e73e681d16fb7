package io.bidlake.connect.avro;

import static java.util.Objects.requireNonNullElse;

import io.bidlake.schemas.AvroTypes;
import io.bidlake.schemas.wire.WireFormat;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;
import org.apache.avro.JsonProperties;
import org.apache.avro.LogicalTypes;
import org.apache.avro.Schema;
import org.apache.avro.generic.GenericData;
import org.apache.avro.generic.GenericDatumReader;
import org.apache.avro.generic.GenericEnumSymbol;
import org.apache.avro.generic.GenericFixed;
import org.apache.avro.generic.GenericRecord;
import org.apache.avro.io.DecoderFactory;
import org.apache.kafka.connect.data.Date;
import org.apache.kafka.connect.data.Decimal;
import org.apache.kafka.connect.data.Field;
import org.apache.kafka.connect.data.Schema.Type;
import org.apache.kafka.connect.data.SchemaBuilder;
import org.apache.kafka.connect.data.Struct;
import org.apache.kafka.connect.data.Time;
import org.apache.kafka.connect.data.Timestamp;
import org.apache.kafka.connect.errors.DataException;
import org.jspecify.annotations.Nullable;

/** Compiles a Connect schema into an Avro schema and a converter of its values to Avro's generic representation. */
final class ToAvro {
    private static final int DEFAULT_PRECISION = 64; // As in Confluent's converter.
    private static final Set<String> NOT_TAGS = Set.of(
            Parameters.AVRO_TYPE,
            Parameters.RECURSION,
            Parameters.PRECISION,
            Decimal.SCALE_FIELD,
            "name",
            "type",
            "doc",
            "default",
            "order",
            "aliases");

    record Mapping(Schema schema, UnaryOperator<Object> converter) {
        @Nullable
        Object convert(@Nullable Object value) {
            return value == null ? null : converter.apply(value);
        }
    }

    private final Map<String, Schema> named = new HashMap<>();
    private int unnamedRecords;

    private ToAvro() {}

    /** At the top a null is a tombstone, so the schema is not made optional there. */
    static Mapping of(org.apache.kafka.connect.data.Schema connect) {
        return new ToAvro().present(connect);
    }

    /** The Avro type for a Connect scalar that does not name one. */
    static Schema impliedScalar(org.apache.kafka.connect.data.Schema connect) {
        Schema plain = Schema.create(
                switch (connect.type()) {
                    case INT8, INT16, INT32 -> Schema.Type.INT;
                    case INT64 -> Schema.Type.LONG;
                    case FLOAT32 -> Schema.Type.FLOAT;
                    case FLOAT64 -> Schema.Type.DOUBLE;
                    default -> Schema.Type.valueOf(connect.type().name());
                });
        return switch (requireNonNullElse(connect.name(), "")) {
            case Date.LOGICAL_NAME -> LogicalTypes.date().addToSchema(plain);
            case Time.LOGICAL_NAME -> LogicalTypes.timeMillis().addToSchema(plain);
            case Timestamp.LOGICAL_NAME -> LogicalTypes.timestampMillis().addToSchema(plain);
            case Decimal.LOGICAL_NAME ->
                LogicalTypes.decimal(
                                Integer.parseInt(connect.parameters()
                                        .getOrDefault(Parameters.PRECISION, Integer.toString(DEFAULT_PRECISION))),
                                Integer.parseInt(connect.parameters().get(Decimal.SCALE_FIELD)))
                        .addToSchema(plain);
            default -> plain;
        };
    }

    private Mapping map(org.apache.kafka.connect.data.Schema connect) {
        Mapping present = present(connect);
        if (!connect.isOptional() || present.schema().getType() == Schema.Type.NULL) {
            return present;
        }
        List<Schema> branches = new ArrayList<>(AvroTypes.branches(present.schema()));
        branches.add(0, Schema.create(Schema.Type.NULL));
        return new Mapping(Schema.createUnion(branches), present.converter());
    }

    private Mapping present(org.apache.kafka.connect.data.Schema connect) {
        return switch (connect.type()) {
            case STRUCT -> Parameters.UNION.equals(connect.name()) ? union(connect) : record(connect);
            case ARRAY -> {
                Mapping item = map(connect.valueSchema());
                yield new Mapping(
                        Schema.createArray(item.schema()),
                        items -> ((List<?>) items).stream().map(item::convert).toList());
            }
            case MAP -> dictionary(connect);
            default -> scalar(connect);
        };
    }

    private Mapping scalar(org.apache.kafka.connect.data.Schema connect) {
        String stated =
                connect.parameters() == null ? null : connect.parameters().get(Parameters.AVRO_TYPE);
        Schema type = stated == null
                ? impliedScalar(connect)
                : AvroTypes.parser().setValidateDefaults(false).parse(stated);
        if (type.getType() == Schema.Type.RECORD) {
            return new Mapping(named.getOrDefault(type.getFullName(), type), json -> fromJson(type, (String) json));
        }
        return new Mapping(type, Scalar.of(type).toAvro());
    }

    private static Object fromJson(Schema type, String json) {
        try {
            return new GenericDatumReader<>(type)
                    .read(null, DecoderFactory.get().jsonDecoder(type, json));
        } catch (IOException e) {
            throw new DataException("The text is not a " + type.getFullName() + " in Avro's JSON encoding");
        }
    }

    private Mapping record(org.apache.kafka.connect.data.Schema connect) {
        String name = connect.name() != null
                ? connect.name()
                : "ConnectDefault" + (++unnamedRecords == 1 ? "" : unnamedRecords);
        Schema earlier = named.get(name);
        Schema record = Schema.createRecord(name, connect.doc(), null, false);
        named.putIfAbsent(name, record);
        List<Mapping> mappings =
                connect.fields().stream().map(field -> map(field.schema())).toList();
        record.setFields(connect.fields().stream()
                .map(field -> field(field, mappings.get(field.index())))
                .toList());
        // A transform can change a struct in one place and not in another, and Avro needs two names for that.
        Schema distinct =
                earlier == null || earlier.equals(record) ? record : renamed(record, name + "_" + ++unnamedRecords);
        return new Mapping(distinct, value -> {
            GenericRecord converted = new GenericData.Record(distinct);
            for (Field field : connect.fields()) {
                Object fieldValue = field.schema().isOptional()
                        ? ((Struct) value).getWithoutDefault(field.name())
                        : ((Struct) value).get(field.name());
                converted.put(field.index(), mappings.get(field.index()).convert(fieldValue));
            }
            return converted;
        });
    }

    private static Schema renamed(Schema record, String name) {
        return Schema.createRecord(
                name,
                record.getDoc(),
                null,
                false,
                record.getFields().stream()
                        .map(field -> new Schema.Field(field, field.schema()))
                        .toList());
    }

    private static Schema.Field field(Field connect, Mapping mapping) {
        org.apache.kafka.connect.data.Schema type = connect.schema();
        Object fallback = type.isOptional()
                ? JsonProperties.NULL_VALUE
                : type.type().isPrimitive() ? plainDefault(mapping.convert(type.defaultValue())) : null;
        Schema.Field field = new Schema.Field(
                connect.name(), mapping.schema(), type.type() == Type.STRUCT ? null : type.doc(), fallback);
        requireNonNullElse(type.parameters(), Map.<String, String>of()).forEach((name, value) -> {
            if (!NOT_TAGS.contains(name)) {
                field.addProp(name, value);
            }
        });
        return field;
    }

    private static @Nullable Object plainDefault(@Nullable Object generic) {
        if (generic instanceof ByteBuffer buffer) {
            return WireFormat.remaining(buffer);
        }
        return generic instanceof GenericFixed fixed
                ? fixed.bytes()
                : generic instanceof GenericEnumSymbol ? generic.toString() : generic;
    }

    private Mapping union(org.apache.kafka.connect.data.Schema connect) {
        List<Mapping> members =
                connect.fields().stream().map(field -> present(field.schema())).toList();
        // Masking can turn several members into text, and a union holds each type once.
        Map<String, Schema> branches = new LinkedHashMap<>();
        members.forEach(member -> branches.putIfAbsent(member.schema().getFullName(), member.schema()));
        return new Mapping(Schema.createUnion(List.copyOf(branches.values())), value -> {
            for (Field field : connect.fields()) {
                Object member = ((Struct) value).getWithoutDefault(field.name());
                if (member != null) {
                    return members.get(field.index()).converter().apply(member);
                }
            }
            throw new DataException("A union has no member set");
        });
    }

    /** Avro's maps have text keys, so any other map is an array of entries, as in Confluent's converter. */
    private Mapping dictionary(org.apache.kafka.connect.data.Schema connect) {
        if (connect.keySchema().type() == Type.STRING && !connect.keySchema().isOptional()) {
            Mapping value = map(connect.valueSchema());
            return new Mapping(Schema.createMap(value.schema()), entries -> {
                Map<Object, @Nullable Object> converted = new LinkedHashMap<>();
                ((Map<?, ?>) entries).forEach((key, entry) -> converted.put(key, value.convert(entry)));
                return converted;
            });
        }
        var entrySchema = SchemaBuilder.struct()
                .field("key", connect.keySchema())
                .field("value", connect.valueSchema())
                .build();
        Mapping entry = record(entrySchema);
        return new Mapping(
                Schema.createArray(entry.schema()),
                entries -> ((Map<?, ?>) entries)
                        .entrySet().stream()
                                .map(each -> entry.convert(new Struct(entrySchema)
                                        .put("key", each.getKey())
                                        .put("value", each.getValue())))
                                .toList());
    }
}
