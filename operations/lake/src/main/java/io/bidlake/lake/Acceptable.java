package io.bidlake.lake;

import java.util.Collection;
import java.util.Locale;
import java.util.stream.Collectors;

/** What a command does only if a person accepts it. */
public enum Acceptable {
    /** One that changes a large share of a day's spend. */
    CORRECTION,
    UNPRICED,
    NO_ADVERTISER,
    REJECTED,
    STALE_RATES,
    /** A party that cannot be given an invoice. */
    NO_DETAILS,
    /** A first deletion of most of a table. */
    DELETION,
    /** A first deletion of billable facts that no statement has. */
    UNBILLED,
    /** The deletion of held events. */
    HELD;

    /** As it is written after {@code --accept=}. */
    public String word() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }

    /** The option that accepts just these. */
    public static String option(Collection<Acceptable> some) {
        return some.stream().map(Acceptable::word).collect(Collectors.joining(",", "--accept=", ""));
    }
}
