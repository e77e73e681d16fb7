package io.bidlake.schemas;

/** Why a raw message gave no rows. */
public enum RejectReason {
    MALFORMED,
    UNKNOWN_SCHEMA,
    MISSING_FIELD,
    INVALID_VALUE,
    DUPLICATE,
    TOO_LATE,
    TOO_LARGE,
    /** Its topic's mapping says that it is no event of that kind. */
    SKIPPED
}
