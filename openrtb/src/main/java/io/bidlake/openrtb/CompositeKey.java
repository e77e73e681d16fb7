package io.bidlake.openrtb;

import org.jspecify.annotations.Nullable;

/** Joins ids into one key. Each is preceded by its length, so no choice of ids makes two keys alike. */
public final class CompositeKey {
    private CompositeKey() {}

    public static String of(@Nullable String... ids) {
        StringBuilder key = new StringBuilder();
        for (String id : ids) {
            if (id == null) {
                key.append('-');
            } else {
                key.append(id.length()).append(':').append(id);
            }
        }
        return key.toString();
    }
}
