package io.bidlake.rules;

/** What a person, or retention, has to say of a row. */
public enum Standing {
    VOIDED,
    /** Put back on the bill, or released. */
    DECIDED,
    NONE,
    HELD
}
