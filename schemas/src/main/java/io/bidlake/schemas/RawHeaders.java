package io.bidlake.schemas;

/** Kafka headers that the job reads on raw messages. */
public final class RawHeaders {
    /** Marks history that is sent on purpose, so it is never too late. The value is ignored. */
    public static final String BACKFILL = "bidlake.backfill";

    private RawHeaders() {}
}
