package io.bidlake.connect.fields;

import io.bidlake.connect.BoundedCache;
import java.util.List;
import java.util.function.Predicate;
import org.apache.kafka.connect.data.Schema;
import org.jspecify.annotations.Nullable;

/**
 * A test of a record's fields, such as {@code is_coppa or (is_gdpr and not has_gdpr_consent)}. A comparison through an
 * array holds if it holds for any item. Unlike in SQL, a null just fails a comparison, so {@code not} turns it to true.
 */
public final class Condition {
    private final Predicate<Object> test;
    private final List<FieldName> fields;
    private final BoundedCache<Schema, Boolean> checkedSchemas = new BoundedCache<>(this::checkFields);

    Condition(Predicate<Object> test, List<FieldName> fields) {
        this.test = test;
        this.fields = fields;
    }

    public static Condition parse(String text) {
        return new ConditionParser(text).parse();
    }

    /** Throws if the record has a schema that lacks one of the fields. Without a schema, an absent field is null. */
    public boolean holds(@Nullable Schema schema, Object value) {
        return (schema == null || checkedSchemas.get(schema)) && test.test(value);
    }

    private boolean checkFields(Schema schema) {
        fields.forEach(field -> field.checkExistsIn(schema));
        return true;
    }
}
