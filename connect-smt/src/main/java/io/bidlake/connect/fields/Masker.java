package io.bidlake.connect.fields;

import io.bidlake.connect.BoundedCache;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.kafka.connect.data.Field;
import org.apache.kafka.connect.data.Schema;
import org.apache.kafka.connect.data.SchemaAndValue;
import org.apache.kafka.connect.data.SchemaBuilder;
import org.apache.kafka.connect.data.Struct;
import org.jspecify.annotations.Nullable;

/** Applies a mask to the selected fields of records. It copies what it changes, and shares the rest. */
public final class Masker {
    /** Rewrites values of one schema. While the mask is off it only fits them to the new schema. */
    @FunctionalInterface
    private interface Rewrite {
        @Nullable
        Object apply(Object value, boolean on);
    }

    private record Plan(Schema schema, Rewrite rewrite) {
        @Nullable
        Object apply(@Nullable Object value, boolean on) {
            return value == null ? null : rewrite.apply(value, on);
        }
    }

    /**
     * What is selected at some place in a schema.
     *
     * @param inTag whether a tag around it selects it, and so the keys of its maps too
     * @param maskedRecords the records around it that have masked fields
     */
    private record Scope(List<FieldName> paths, boolean inTag, Set<String> maskedRecords) {
        Scope at(List<FieldName> rest) {
            return new Scope(rest, inTag, maskedRecords);
        }

        Scope whole(boolean byTag) {
            return new Scope(List.of(new FieldName(List.of())), inTag || byTag, maskedRecords);
        }

        Scope masking(String record) {
            return new Scope(
                    paths,
                    inTag,
                    Stream.concat(maskedRecords.stream(), Stream.of(record)).collect(Collectors.toSet()));
        }

        /** The inner levels of a recursive record are one text, which can only be masked whole. */
        boolean reachesInto(@Nullable String recordInText) {
            return recordInText != null && (!paths.isEmpty() || maskedRecords.contains(recordInText));
        }
    }

    private final Selection selection;
    private final Mask mask;
    private final BoundedCache<Schema, Optional<Plan>> plans = new BoundedCache<>(this::planRecord);

    public Masker(Selection selection, Mask mask) {
        this.selection = selection;
        this.mask = mask;
    }

    /** Masks the value if {@code on}. The schema comes out the same either way, so that a table keeps one shape. */
    public SchemaAndValue apply(@Nullable Schema schema, Object value, boolean on) {
        if (schema == null) {
            selection.checkSchemaless(value);
            List<FieldName> paths = selection.paths(!(value instanceof Map || value instanceof List));
            return new SchemaAndValue(null, on ? schemaless(value, paths) : value);
        }
        Plan plan = plans.get(schema).orElse(null);
        return plan == null
                ? new SchemaAndValue(schema, value)
                : new SchemaAndValue(plan.schema(), plan.apply(value, on));
    }

    private Optional<Plan> planRecord(Schema schema) {
        selection.check(schema);
        Scope top = new Scope(selection.paths(schema.type().isPrimitive()), false, Set.of());
        // A record that became null would vanish, so the top one loses its fields one by one.
        return Optional.ofNullable(
                schema.type() == Schema.Type.STRUCT
                        ? planStruct(schema, selection.isTagged(schema) ? top.whole(true) : top)
                        : plan(schema, top));
    }

    /** Null if nothing in the schema is selected. */
    private @Nullable Plan plan(Schema schema, Scope scope) {
        boolean isTagged = selection.isTagged(schema);
        boolean selected = isReached(scope.paths()) || isTagged || scope.reachesInto(Schemas.recordInText(schema));
        if (selected && (schema.type().isPrimitive() || mask.takesContainers())) {
            Schema masked = Schemas.masked(schema, mask.givesText());
            return new Plan(
                    masked,
                    (value, on) -> on
                            ? mask.apply(value)
                            : value instanceof Struct struct ? Structs.copy(struct, masked) : value);
        }
        Scope inner = selected ? scope.whole(isTagged) : scope;
        return switch (schema.type()) {
            case STRUCT -> planStruct(schema, inner);
            case ARRAY -> planArray(schema, inner);
            case MAP -> planMap(schema, inner);
            default -> null;
        };
    }

    private @Nullable Plan planStruct(Schema schema, Scope scope) {
        Map<Field, Plan> plansByField = new LinkedHashMap<>();
        SchemaBuilder builder = Schemas.like(schema, SchemaBuilder.struct());
        for (Field field : schema.fields()) {
            Plan plan = plan(field.schema(), scope.at(below(scope.paths(), field.name())));
            builder.field(field.name(), plan == null ? field.schema() : plan.schema());
            if (plan != null) {
                plansByField.put(field, plan);
            }
        }
        if (plansByField.isEmpty()) {
            return null;
        }
        if (schema.name() != null
                && !scope.maskedRecords().contains(schema.name())
                && Schemas.holdsAsText(schema, schema.name())) {
            return planStruct(schema, scope.masking(schema.name()));
        }
        Schema masked = schema.equals(builder.build()) ? schema : builder.build();
        return new Plan(
                masked, (value, on) -> rewriteStruct((Struct) value, masked, masked == schema, plansByField, on));
    }

    private static Struct rewriteStruct(
            Struct struct, Schema masked, boolean sameSchema, Map<Field, Plan> plansByField, boolean on) {
        if (sameSchema && !on) {
            return struct;
        }
        Struct copy = Structs.copy(struct, masked);
        for (Map.Entry<Field, Plan> plan : plansByField.entrySet()) {
            Field field = plan.getKey();
            Structs.set(
                    copy,
                    masked.fields().get(field.index()),
                    plan.getValue().apply(Structs.valueOf(struct, field), on));
        }
        return copy;
    }

    private @Nullable Plan planArray(Schema schema, Scope scope) {
        Plan item = plan(schema.valueSchema(), scope);
        return item == null
                ? null
                : new Plan(
                        Schemas.like(schema, SchemaBuilder.array(item.schema())).build(),
                        (items, on) -> ((List<?>) items)
                                .stream().map(each -> item.apply(each, on)).toList());
    }

    /** A path's step names a key. All values share one schema, which must suit those that are left as they are too. */
    private @Nullable Plan planMap(Schema schema, Scope scope) {
        List<FieldName> paths = scope.paths();
        Plan entry = plan(
                schema.valueSchema(),
                isReached(paths)
                        ? scope
                        : scope.at(paths.stream().map(FieldName::rest).toList()));
        if (entry == null) {
            return null;
        }
        // A value of another type cannot stay unmasked beside masked text, so then the mask applies to every key.
        boolean everyKey = isReached(paths)
                || schema.valueSchema().type() != Schema.Type.STRING
                || selection.isTagged(schema.valueSchema())
                || Schemas.recordInText(schema.valueSchema()) != null;
        return new Plan(
                Schemas.like(
                                schema,
                                SchemaBuilder.map(
                                        scope.inTag() ? Schema.STRING_SCHEMA : schema.keySchema(), entry.schema()))
                        .build(),
                (entries, on) -> {
                    Map<Object, @Nullable Object> copy = new LinkedHashMap<>();
                    ((Map<?, ?>) entries)
                            .forEach((key, value) -> copy.put(
                                    !scope.inTag() ? key : on ? maskedKey(key, copy) : String.valueOf(key),
                                    entry.apply(
                                            value,
                                            on
                                                    && (everyKey
                                                            || !below(paths, String.valueOf(key))
                                                                    .isEmpty()))));
                    return copy;
                });
    }

    /** A key that the mask would remove, or make equal to another, gets its position. */
    private String maskedKey(@Nullable Object key, Map<Object, ?> earlier) {
        String masked = Objects.toString(key == null ? null : mask.apply(key), "");
        return masked.isEmpty() || earlier.containsKey(masked) ? masked + "#" + (earlier.size() + 1) : masked;
    }

    private @Nullable Object schemaless(@Nullable Object value, List<FieldName> paths) {
        if (value == null || paths.isEmpty()) {
            return value;
        }
        if (isReached(paths) && mask.takesContainers()) {
            return mask.apply(value);
        }
        if (value instanceof List<?> items) {
            return items.stream().map(item -> schemaless(item, paths)).toList();
        }
        if (value instanceof Map<?, ?> map) {
            Map<Object, @Nullable Object> copy = new LinkedHashMap<>();
            map.forEach((key, entry) -> copy.put(key, schemaless(entry, below(paths, String.valueOf(key)))));
            return copy;
        }
        return isReached(paths) ? mask.apply(value) : value;
    }

    private static boolean isReached(List<FieldName> paths) {
        return paths.stream().anyMatch(path -> path.steps().isEmpty());
    }

    /** The rest of the paths that lead into the named field. A path that has ended selects everything below it. */
    private static List<FieldName> below(List<FieldName> paths, String name) {
        return paths.stream()
                .filter(path -> path.steps().isEmpty() || path.steps().get(0).equals(name))
                .map(path -> path.steps().isEmpty() ? path : path.rest())
                .toList();
    }
}
