package io.bidlake.openrtb.reading;

import org.apache.avro.Schema;
import org.jspecify.annotations.Nullable;

/**
 * A field that gets a column beyond the shipped ones: a writer's own, or one that the user has declared.
 *
 * @param level how many row levels lie above it
 * @param type the type of its column: an array, if a writer's field is or lies in one
 * @param pii its {@code pii} tag, or that of the nearest field around it
 * @param declaredName the user's name for its column
 */
public record AddedField(
        String path,
        int level,
        Schema type,
        @Nullable String pii,
        @Nullable String doc,
        @Nullable String declaredName) {

    public AddedField tagged(@Nullable String tag) {
        return new AddedField(path, level, type, tag, doc, declaredName);
    }
}
