package io.bidlake.settings;

/** Why an event may not be billed. Of several, a row has the first. Tables store these names. */
public enum Unbillable {
    /** Retention has deleted the facts of its day, so nothing shows whether it was billed already. */
    HELD,
    TEST,
    AUDIT,
    BOT,
    /** A tracking event whose impression is unknown, or may not be billed. */
    NO_IMPRESSION,
    REPEATED,
    ABOVE_BID,
    EXPIRED,
    VOIDED
}
