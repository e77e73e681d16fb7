package io.bidlake.connect.avro;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.bidlake.connect.fields.Structs;
import io.bidlake.schemas.AvroTypes;
import io.bidlake.schemas.Tags;
import io.bidlake.schemas.wire.BoundedDecoder;
import io.bidlake.schemas.wire.WireFormat;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.avro.JsonProperties;
import org.apache.avro.Schema;
import org.apache.avro.generic.GenericData;
import org.apache.avro.generic.GenericDatumReader;
import org.apache.avro.generic.GenericDatumWriter;
import org.apache.avro.io.DatumReader;
import org.apache.avro.io.Encoder;
import org.apache.avro.io.EncoderFactory;
import org.apache.kafka.connect.data.Decimal;
import org.apache.kafka.connect.data.Field;
import org.apache.kafka.connect.data.SchemaBuilder;
import org.apache.kafka.connect.data.Struct;
import org.apache.kafka.connect.errors.DataException;
import org.jspecify.annotations.Nullable;

/** Compiles an Avro schema into a Connect schema and a reader of its values. */
final class ToConnect {
    record Mapping(org.apache.kafka.connect.data.Schema schema, ValueReader reader) {}

    private record Unbuilt(SchemaBuilder schema, ValueReader reader) {
        Mapping build() {
            return new Mapping(schema.build(), reader);
        }
    }

    private final Set<String> enclosingRecords = new HashSet<>();

    private final boolean readsNamedTimes;

    private ToConnect(boolean readsNamedTimes) {
        this.readsNamedTimes = readsNamedTimes;
    }

    static Mapping of(Schema avro, boolean readsNamedTimes) {
        return new ToConnect(readsNamedTimes).map(avro).build();
    }

    private Unbuilt map(Schema type) {
        Unbuilt mapped = switch (type.getType()) {
            case UNION -> union(type);
            case RECORD -> enclosingRecords.contains(type.getFullName()) ? recursion(type) : record(type);
            case ARRAY -> array(map(type.getElementType()).build());
            case MAP -> dictionary(map(type.getValueType()).build());
            default -> scalar(type);
        };
        addTags(type, mapped.schema());
        return mapped;
    }

    private Unbuilt scalar(Schema written) {
        Schema type = readsNamedTimes ? NamedTimes.asLogicalType(written) : written;
        Scalar scalar = Scalar.of(type);
        String name = written.getProp(NamedTimes.NAME);
        // Connect's own names promise a value of another class.
        if (name != null && scalar.connect().name() == null && !name.startsWith("org.apache.kafka.connect.data.")) {
            scalar.connect().name(name);
        }
        if (!ToAvro.impliedScalar(scalar.connect()).equals(type)) {
            scalar.connect().parameter(Parameters.AVRO_TYPE, type.toString());
        }
        return new Unbuilt(scalar.connect(), scalar.reader());
    }

    private Unbuilt record(Schema type) {
        enclosingRecords.add(type.getFullName());
        SchemaBuilder struct = SchemaBuilder.struct().name(type.getFullName()).doc(type.getDoc());
        List<ValueReader> readers = new ArrayList<>();
        for (Schema.Field field : type.getFields()) {
            Unbuilt mapped = map(field.schema());
            addTags(field, mapped.schema());
            if (mapped.schema().doc() == null) {
                mapped.schema().doc(field.doc());
            }
            addDefault(field, mapped);
            struct.field(field.name(), mapped.schema().build());
            readers.add(mapped.reader());
        }
        enclosingRecords.remove(type.getFullName());
        return new Unbuilt(struct, structReader(struct, (value, fields, in) -> {
            for (int index = 0; index < fields.size(); index++) {
                Object fieldValue = readers.get(index).read(in);
                if (fieldValue != null) {
                    Structs.set(value, fields.get(index), fieldValue);
                }
            }
        }));
    }

    /** An optional field gets no default, because sinks would write it in place of a real null. */
    private static void addDefault(Schema.Field field, Unbuilt mapped) {
        if (!field.hasDefaultValue()
                || mapped.schema().isOptional()
                || !mapped.schema().type().isPrimitive()) {
            return;
        }
        try {
            byte[] framed = WireFormat.encode(
                    0,
                    Schema.createArray(field.schema()),
                    List.of(GenericData.get().getDefaultValue(field)));
            BoundedDecoder in = new BoundedDecoder(framed, WireFormat.HEADER_LENGTH);
            in.forEachItem(() -> mapped.schema().defaultValue(mapped.reader().read(in)));
        } catch (IOException | RuntimeException e) {
            // Registries accept defaults that do not fit their type. The field is read without it.
        }
    }

    @FunctionalInterface
    private interface StructFiller {
        void fill(Struct value, List<Field> fields, BoundedDecoder in) throws IOException;
    }

    /** The enclosing field has yet to add to the builder, so the struct's schema is built at the first read. */
    private static ValueReader structReader(SchemaBuilder builder, StructFiller filler) {
        return new ValueReader() {
            private org.apache.kafka.connect.data.@Nullable Schema schema;

            @Override
            public Object read(BoundedDecoder in) throws IOException {
                if (schema == null) {
                    schema = builder.build();
                }
                Struct value = new Struct(schema);
                filler.fill(value, schema.fields(), in);
                return value;
            }
        };
    }

    /** No table has a recursive type, so a record inside itself becomes text in Avro's JSON encoding. */
    private static Unbuilt recursion(Schema type) {
        if (type.toString().contains("\"pii\"")) {
            throw new DataException("The record " + type.getFullName()
                    + " contains itself and has pii fields, which could not be masked");
        }
        DatumReader<Object> generic = new GenericDatumReader<>(type);
        return new Unbuilt(
                SchemaBuilder.string()
                        .parameter(Parameters.AVRO_TYPE, type.toString())
                        .parameter(Parameters.RECURSION, type.getFullName()),
                in -> {
                    ByteArrayOutputStream json = new ByteArrayOutputStream();
                    Encoder encoder = EncoderFactory.get().jsonEncoder(type, json);
                    new GenericDatumWriter<>(type).write(generic.read(null, in), encoder);
                    encoder.flush();
                    return json.toString(UTF_8);
                });
    }

    private Unbuilt union(Schema type) {
        List<Schema> branches = AvroTypes.branches(type);
        if (branches.size() <= 1) {
            Unbuilt only = map(branches.isEmpty() ? Schema.create(Schema.Type.NULL) : branches.get(0));
            ValueReader[] readers = type.getTypes().stream()
                    .map(branch -> branch.getType() == Schema.Type.NULL ? (ValueReader) in -> null : only.reader())
                    .toArray(ValueReader[]::new);
            ValueReader present = only.reader();
            ValueReader usual = in -> switch (in.readIndex()) {
                case 0 -> null;
                case 1 -> present.read(in);
                default -> throw new IOException("there is no such branch");
            };
            return new Unbuilt(
                    type.isNullable() ? only.schema().optional() : only.schema(),
                    AvroTypes.startsWithNull(type) && readers.length == 2
                            ? usual
                            : in -> readers[in.readIndex()].read(in));
        }
        SchemaBuilder struct = SchemaBuilder.struct().name(Parameters.UNION);
        List<ValueReader> readers = new ArrayList<>();
        for (Schema branch : type.getTypes()) {
            if (branch.getType() == Schema.Type.NULL) {
                struct.optional();
                readers.add(in -> null);
            } else {
                Unbuilt member = map(branch);
                boolean nameIsShared = branches.stream()
                                .filter(other -> other.getName().equals(branch.getName()))
                                .count()
                        > 1;
                String name = nameIsShared ? branch.getFullName().replace('.', '_') : branch.getName();
                struct.field(name, member.schema().optional().build());
                readers.add(structReader(
                        struct,
                        (value, fields, in) -> value.put(name, member.reader().read(in))));
            }
        }
        return new Unbuilt(struct, in -> readers.get(in.readIndex()).read(in));
    }

    private static Unbuilt array(Mapping item) {
        return new Unbuilt(SchemaBuilder.array(item.schema()), in -> {
            List<@Nullable Object> items = new ArrayList<>(0);
            in.forEachItem(() -> items.add(item.reader().read(in)));
            return items;
        });
    }

    private static Unbuilt dictionary(Mapping value) {
        return new Unbuilt(
                SchemaBuilder.map(org.apache.kafka.connect.data.Schema.STRING_SCHEMA, value.schema()), in -> {
                    Map<String, @Nullable Object> entries = new LinkedHashMap<>();
                    in.forEachItem(
                            () -> entries.put(in.readString(), value.reader().read(in)));
                    return entries;
                });
    }

    /** Custom properties, such as {@code "pii": "id"}, become parameters, where transforms can see them. */
    private static void addTags(JsonProperties avro, SchemaBuilder connect) {
        avro.getObjectProps().forEach((name, value) -> {
            if (name.equals(Tags.NESTED) && value instanceof Map<?, ?> nested) {
                nested.forEach((key, parameter) -> addTag(key.toString(), parameter, connect));
            } else if ((!(value instanceof Number) || name.equals(Tags.PII))
                    && !name.equals("logicalType")
                    && !name.startsWith("connect.")
                    && !name.startsWith("avro.")) {
                addTag(name, value, connect);
            }
        });
    }

    /** A field's tag is added to its type's, and does not replace it. */
    private static void addTag(String name, Object written, SchemaBuilder connect) {
        String own = written instanceof String text
                ? text
                : written instanceof Boolean ? written.toString() : String.join(",", Tags.values(written));
        String earlier =
                connect.parameters() == null ? null : connect.parameters().get(name);
        if (!name.equals(Decimal.SCALE_FIELD) && (written instanceof String || !own.isEmpty())) {
            String value =
                    earlier == null || earlier.equals(own) || name.startsWith("connect.") || name.startsWith("avro.")
                            ? own
                            : earlier + "," + own;
            connect.parameter(name, value);
        }
    }
}
