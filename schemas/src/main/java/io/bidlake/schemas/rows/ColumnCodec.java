package io.bidlake.schemas.rows;

import static java.util.Objects.requireNonNull;

import io.bidlake.schemas.AvroTypes;
import io.bidlake.schemas.wire.BoundedDecoder;
import java.io.IOException;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.avro.Schema;
import org.apache.avro.io.Encoder;
import org.jspecify.annotations.Nullable;

/** Writes and reads one column type as Avro, straight from plain Java values. */
final class ColumnCodec {
    private final Schema.Type type;
    private final boolean optional;
    private final boolean isDecimal;
    private final int scale;
    private final @Nullable ColumnCodec items;

    /** The type is a plain one, or a union of null and then one other. */
    ColumnCodec(Schema column) {
        Schema present = AvroTypes.present(column);
        type = present.getType();
        optional = column.isUnion();
        isDecimal = AvroTypes.logicalName(present).equals("decimal");
        scale = isDecimal ? AvroTypes.scale(present) : 0;
        items = switch (type) {
            case ARRAY -> new ColumnCodec(present.getElementType());
            case MAP -> new ColumnCodec(present.getValueType());
            default -> null;
        };
    }

    void write(@Nullable Object nullable, Encoder out) throws IOException {
        if (optional) {
            out.writeIndex(nullable == null ? 0 : 1);
            if (nullable == null) {
                return;
            }
        }
        Object value = requireNonNull(nullable, "A required column has no value");
        switch (type) {
            case STRING -> out.writeString((String) value);
            case BOOLEAN -> out.writeBoolean((Boolean) value);
            case INT, LONG -> out.writeLong(((Number) value).longValue());
            case DOUBLE -> out.writeDouble(((Number) value).doubleValue());
            case BYTES ->
                out.writeBytes(
                        isDecimal
                                ? ((BigDecimal) value)
                                        .setScale(scale, RoundingMode.HALF_EVEN)
                                        .unscaledValue()
                                        .toByteArray()
                                : (byte[]) value);
            case ARRAY -> {
                Collection<?> list = (Collection<?>) value;
                out.setItemCount(list.size());
                for (Object item : list) {
                    requireNonNull(items).write(item, out);
                }
                out.writeArrayEnd();
            }
            case MAP -> {
                Map<?, ?> map = (Map<?, ?>) value;
                out.setItemCount(map.size());
                for (Map.Entry<?, ?> entry : map.entrySet()) {
                    out.writeString((String) entry.getKey());
                    requireNonNull(items).write(entry.getValue(), out);
                }
                out.writeMapEnd();
            }
            default -> throw new IllegalStateException("No column has type " + type);
        }
    }

    @Nullable
    Object read(BoundedDecoder in) throws IOException {
        if (optional && in.readIndex() == 0) {
            return null;
        }
        return switch (type) {
            case STRING -> in.readString();
            case BOOLEAN -> in.readBoolean();
            case INT -> in.readInt();
            case LONG -> in.readLong();
            case DOUBLE -> in.readDouble();
            case BYTES -> isDecimal ? new BigDecimal(new BigInteger(in.readByteArray()), scale) : in.readByteArray();
            case ARRAY -> {
                List<@Nullable Object> list = new ArrayList<>();
                in.forEachItem(() -> list.add(requireNonNull(items).read(in)));
                yield list;
            }
            case MAP -> {
                Map<String, @Nullable Object> map = new LinkedHashMap<>();
                in.forEachItem(
                        () -> map.put(in.readString(), requireNonNull(items).read(in)));
                yield map;
            }
            default -> throw new IllegalStateException("No column has type " + type);
        };
    }
}
