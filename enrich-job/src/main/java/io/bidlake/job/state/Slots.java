package io.bidlake.job.state;

/**
 * Streams are keyed by one of a fixed number of slots, not by the id itself. That takes one expiry timer per slot where
 * one per id would double the cost of an event.
 */
public final class Slots {
    /** Stored state is laid out by this number and by the hash below, so neither can change. */
    static final int COUNT = 4096;

    private Slots() {}

    public static int of(String id) {
        int hash = id.hashCode();
        return Math.floorMod(hash ^ (hash >>> 16), COUNT);
    }
}
