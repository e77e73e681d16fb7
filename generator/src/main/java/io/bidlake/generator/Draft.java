package io.bidlake.generator;

import java.math.BigDecimal;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import org.apache.avro.Schema;
import org.apache.avro.generic.GenericData;
import org.apache.avro.generic.GenericRecord;
import org.jspecify.annotations.Nullable;

/** An Avro record in the making. */
record Draft(GenericRecord record) {
    static final int MONEY_SCALE = 6;

    static Draft of(Schema schema) {
        return new Draft(new GenericData.Record(schema));
    }

    Draft set(String field, @Nullable Object value) {
        record.put(
                field,
                value instanceof BigDecimal money
                        ? ByteBuffer.wrap(
                                money.setScale(MONEY_SCALE).unscaledValue().toByteArray())
                        : value);
        return this;
    }

    /** Sets the field to a new object, and returns that. */
    Draft object(String field) {
        Draft object = of(typeOf(field));
        record.put(field, object.record);
        return object;
    }

    /** Adds a new object to the array in the field, and returns that. */
    Draft append(String field) {
        Draft item = of(typeOf(field).getElementType());
        List<Object> items = new ArrayList<>(record.get(field) instanceof List<?> earlier ? earlier : List.of());
        items.add(item.record);
        record.put(field, items);
        return item;
    }

    Draft copy() {
        return new Draft(GenericData.get().deepCopy(record.getSchema(), record));
    }

    /** Every raw field is a union of null and then its type. */
    private Schema typeOf(String field) {
        return record.getSchema().getField(field).schema().getTypes().get(1);
    }
}
