package io.bidlake.connect.fields;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.List;
import org.apache.kafka.connect.data.Field;
import org.apache.kafka.connect.data.Schema;
import org.apache.kafka.connect.data.Struct;
import org.jspecify.annotations.Nullable;

/**
 * Fills structs with values that are known to fit. {@link Struct#put} checks each one again, which costs more than all
 * of a transform's own work, so this writes to the struct's array where the worker's version of Kafka lets it.
 */
public final class Structs {
    private static final @Nullable VarHandle VALUES = findValues();

    private Structs() {}

    private static @Nullable VarHandle findValues() {
        try {
            return MethodHandles.privateLookupIn(Struct.class, MethodHandles.lookup())
                    .findVarHandle(Struct.class, "values", Object[].class);
        } catch (ReflectiveOperationException e) {
            return null;
        }
    }

    /** What is set, without the field's default. */
    static @Nullable Object get(Struct struct, Field field) {
        return VALUES != null ? ((Object[]) VALUES.get(struct))[field.index()] : struct.getWithoutDefault(field.name());
    }

    public static void set(Struct struct, Field field, @Nullable Object value) {
        if (VALUES != null) {
            ((Object[]) VALUES.get(struct))[field.index()] = value;
        } else if (value != null || field.schema().isOptional()) {
            struct.put(field.name(), value);
        }
    }

    /** The struct's values under a schema that starts with the same fields. Those whose type differs are left to be set. */
    public static Struct copy(Struct struct, Schema schema) {
        Struct copy = new Struct(schema);
        List<Field> fields = struct.schema().fields();
        if (VALUES != null) {
            System.arraycopy((Object[]) VALUES.get(struct), 0, (Object[]) VALUES.get(copy), 0, fields.size());
            return copy;
        }
        for (Field field : fields) {
            if (field.schema().equals(schema.field(field.name()).schema())) {
                set(copy, field, get(struct, field));
            }
        }
        return copy;
    }

    /** An optional field's null stays null, while a required field that is unset stands for its default. */
    static @Nullable Object valueOf(Struct struct, Field field) {
        return field.schema().isOptional() ? get(struct, field) : struct.get(field);
    }
}
