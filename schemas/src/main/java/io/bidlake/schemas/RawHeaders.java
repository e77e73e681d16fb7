package io.bidlake.schemas;

/** Kafka headers that the job reads on raw messages. */
public final class RawHeaders {
    /** Marks history that is sent on purpose, so it is never too late. The value is ignored. */
    public static final String BACKFILL = "bidlake.backfill";

    /** For a message that is sent again: its first Kafka time, as decimal milliseconds, to stand in for times that it lacks. */
    public static final String ORIGINAL_TIME = "bidlake.original-time";

    /** The exchange of a message that names none itself. */
    public static final String EXCHANGE = "bidlake.exchange";

    private RawHeaders() {}
}
