package io.bidlake.services;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What stands against closing the next month, as upkeep last saw it. Its JSON is stored.
 *
 * @param asOf null until upkeep has looked at that month
 */
public record NextClosing(
        String period, List<String> obstacles, @Nullable String asOf) {
    public static final Notes.Key<NextClosing> NOTE = new Notes.Key<>("bidlake.next-closing", NextClosing.class);
}
