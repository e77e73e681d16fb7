package io.bidlake.settings;

import java.util.Arrays;

/** The two sides of the books. Tables store these names. */
public enum PartyType {
    /** Owes money for its campaigns. */
    ADVERTISER,
    /** Is owed money for its inventory. */
    PUBLISHER;

    public static PartyType parse(String text) {
        return Arrays.stream(values())
                .filter(type -> type.name().equalsIgnoreCase(text))
                .findFirst()
                .orElseThrow(
                        () -> new IllegalArgumentException("party_type must be ADVERTISER or PUBLISHER, not " + text));
    }
}
