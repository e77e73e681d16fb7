package org.apache.iceberg.connect.data;

import static org.assertj.core.api.Assertions.assertThat;

import java.math.BigDecimal;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Date;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.iceberg.Table;
import org.apache.iceberg.TableProperties;
import org.apache.iceberg.catalog.Namespace;
import org.apache.iceberg.catalog.TableIdentifier;
import org.apache.iceberg.connect.IcebergSinkConfig;
import org.apache.iceberg.inmemory.InMemoryCatalog;
import org.apache.iceberg.mapping.MappingUtil;
import org.apache.iceberg.mapping.NameMappingParser;
import org.apache.iceberg.types.Type;
import org.apache.iceberg.types.Types;
import org.apache.kafka.connect.data.Decimal;
import org.apache.kafka.connect.data.Schema;
import org.apache.kafka.connect.data.SchemaBuilder;
import org.apache.kafka.connect.data.Struct;
import org.apache.kafka.connect.data.Timestamp;
import org.junit.jupiter.api.Test;

class FlatRecordConverterTest {
    private static final Schema NESTED = SchemaBuilder.struct()
            .field("x", Schema.OPTIONAL_INT64_SCHEMA)
            .optional()
            .build();

    /** A type of field, the column that fits it, and its values. */
    private record Kind(
            Supplier<SchemaBuilder> schema, Function<Integer, Type> column, Function<Random, Object> value) {}

    private static final List<Kind> KINDS = List.of(
            new Kind(
                    () -> SchemaBuilder.string(),
                    id -> Types.StringType.get(),
                    random -> random.nextBoolean() ? "17" : "true"),
            new Kind(() -> SchemaBuilder.bool(), id -> Types.BooleanType.get(), Random::nextBoolean),
            new Kind(() -> SchemaBuilder.int32(), id -> Types.IntegerType.get(), Random::nextInt),
            new Kind(() -> SchemaBuilder.int64(), id -> Types.LongType.get(), Random::nextLong),
            new Kind(() -> SchemaBuilder.float32(), id -> Types.FloatType.get(), Random::nextFloat),
            new Kind(() -> SchemaBuilder.float64(), id -> Types.DoubleType.get(), Random::nextDouble),
            new Kind(() -> SchemaBuilder.bytes(), id -> Types.BinaryType.get(), random -> new byte[random.nextInt(3)]),
            new Kind(
                    () -> Decimal.builder(6),
                    id -> Types.DecimalType.of(28, 4),
                    random -> BigDecimal.valueOf(random.nextLong(), 6)),
            new Kind(
                    () -> Timestamp.builder(),
                    id -> Types.TimestampType.withZone(),
                    random -> Date.from(Instant.ofEpochMilli(random.nextInt()))),
            new Kind(
                    () -> SchemaBuilder.array(Schema.OPTIONAL_INT32_SCHEMA),
                    id -> Types.ListType.ofOptional(id, Types.LongType.get()),
                    random -> Arrays.asList(random.nextInt(), null)),
            new Kind(
                    () -> SchemaBuilder.array(NESTED),
                    id -> Types.ListType.ofOptional(
                            id, Types.StructType.of(Types.NestedField.optional(id + 50, "y", Types.LongType.get()))),
                    random -> List.of(new Struct(NESTED).put("x", 1L))));

    @Test
    void givesTheRowsTheFailuresAndTheChangesToTheTableOfApaches() {
        int rows = 0;
        for (int seed = 0; seed < 1_000; seed++) {
            Random random = new Random(seed);
            List<Kind> kinds =
                    random.ints(5, 0, KINDS.size()).mapToObj(KINDS::get).toList();
            Table table = table(kinds, random);
            IcebergSinkConfig config = new IcebergSinkConfig(Map.of(
                    "iceberg.catalog.type",
                    "rest",
                    "iceberg.tables",
                    "db.t",
                    "iceberg.tables.schema-case-insensitive",
                    Boolean.toString(random.nextInt(8) == 0)));
            RecordConverter apaches = new RecordConverter(table, config);
            RecordConverter ours = new FlatRecordConverter(table, config);
            List<Schema> schemas = List.of(schema(kinds, random), schema(kinds, random));
            for (int record = 0; record < 8; record++) {
                Struct struct = struct(schemas.get(random.nextInt(2)), kinds, random);
                boolean evolves = random.nextBoolean();
                List<Object> expected = outcome(apaches, struct, evolves);
                assertThat(outcome(ours, struct, evolves)).as("seed %d", seed).isEqualTo(expected);
                rows += expected.size() == 2 && expected.get(1).equals(List.of()) ? 1 : 0;
            }
        }
        assertThat(rows).as("of 8,000 records, those that fit their table").isBetween(4_000, 7_500);
    }

    /** Now and then a column is of another type, is required, or has been renamed. */
    private static Table table(List<Kind> kinds, Random random) {
        List<Types.NestedField> columns = new ArrayList<>();
        for (int index = 0; index < kinds.size(); index++) {
            Kind kind = random.nextInt(12) == 0 ? KINDS.get(random.nextInt(KINDS.size())) : kinds.get(index);
            Types.NestedField column =
                    Types.NestedField.optional(index, "c" + index, kind.column().apply(index + 10));
            columns.add(random.nextInt(20) == 0 ? column.asRequired() : column);
        }
        Collections.shuffle(columns, random);
        InMemoryCatalog catalog = new InMemoryCatalog();
        catalog.initialize("test", Map.of());
        catalog.createNamespace(Namespace.of("db"));
        Table table = catalog.createTable(TableIdentifier.of("db", "t"), new org.apache.iceberg.Schema(columns));
        if (random.nextBoolean()) {
            table.updateProperties()
                    .set(
                            TableProperties.DEFAULT_NAME_MAPPING,
                            NameMappingParser.toJson(MappingUtil.create(table.schema())))
                    .commit();
        }
        if (random.nextInt(8) == 0) {
            table.updateSchema()
                    .renameColumn("c1", random.nextBoolean() ? "C1" : "renamed")
                    .commit();
        }
        return table;
    }

    private static Schema schema(List<Kind> kinds, Random random) {
        SchemaBuilder struct = SchemaBuilder.struct();
        for (int index = 0; index < kinds.size(); index++) {
            SchemaBuilder field = kinds.get(index).schema().get().optional();
            if (field.type() == Schema.Type.STRING && random.nextBoolean()) {
                field.defaultValue("default");
            }
            if (random.nextInt(6) > 0) {
                struct.field((random.nextInt(30) == 0 ? "C" : "c") + index, field.build());
            }
        }
        return struct.build();
    }

    private static Struct struct(Schema schema, List<Kind> kinds, Random random) {
        Struct struct = new Struct(schema);
        schema.fields()
                .forEach(field -> struct.put(
                        field,
                        random.nextInt(4) == 0
                                ? null
                                : kinds.get(field.name().charAt(1) - '0')
                                        .value()
                                        .apply(random)));
        return struct;
    }

    private static List<Object> outcome(RecordConverter converter, Struct struct, boolean evolves) {
        SchemaUpdate.Consumer updates = new SchemaUpdate.Consumer();
        try {
            return List.of(
                    converter.convert(struct, evolves ? updates : null),
                    Stream.of(
                                    updates.addColumns().stream().map(column -> "add " + column.key()),
                                    updates.updateTypes().stream().map(column -> "widen " + column.name()),
                                    updates.makeOptionals().stream().map(column -> "relax " + column.name()))
                            .flatMap(Function.identity())
                            .toList());
        } catch (RuntimeException e) {
            return List.of(e.toString());
        }
    }
}
