package io.bidlake.openrtb.reading;

import org.apache.avro.Schema;
import org.jspecify.annotations.Nullable;

/**
 * A scalar field of a writer's schema that our raw schema lacks.
 *
 * @param level how many row levels lie above it
 * @param type the type of its column: an array, if the field is or lies in one
 * @param pii its {@code pii} tag, or that of the nearest field around it
 */
public record AddedField(
        String path,
        int level,
        Schema type,
        @Nullable String pii,
        @Nullable String doc) {}
