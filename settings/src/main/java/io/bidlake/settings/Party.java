package io.bidlake.settings;

import java.util.Locale;

/** An advertiser or a publisher. */
public record Party(PartyType type, String id) {
    @Override
    public String toString() {
        return type.name().toLowerCase(Locale.ROOT) + " " + id;
    }
}
