package io.bidlake.services;

import java.util.Locale;

/** Writes numbers for people. */
public final class Numerals {
    private Numerals() {}

    public static String count(long number) {
        return String.format(Locale.ROOT, "%,d", number);
    }

    public static String events(long count) {
        return count(count) + (count == 1 ? " event" : " events");
    }

    public static String rows(long number) {
        return count(number) + (number == 1 ? " row" : " rows");
    }
}
