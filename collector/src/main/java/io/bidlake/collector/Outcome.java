package io.bidlake.collector;

/** What became of a call. */
enum Outcome {
    ACCEPTED,
    BAD_SIGNATURE,
    /** It is signed, but has no id or a destination that is not allowed. */
    INVALID,
    /** The spool is at its limit, or cannot be written. */
    SPOOL_FULL
}
