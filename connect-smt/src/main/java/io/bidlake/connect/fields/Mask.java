package io.bidlake.connect.fields;

import org.jspecify.annotations.Nullable;

/** What becomes of a selected value. */
public interface Mask {
    /** The masked value, which may be null. */
    @Nullable
    Object apply(Object value);

    /** Whether the result is always text, whatever the field held. Otherwise the field keeps its type. */
    default boolean givesText() {
        return false;
    }

    /** Whether a selected struct, array or map is given as a whole. Otherwise each scalar inside it is. */
    default boolean takesContainers() {
        return false;
    }
}
