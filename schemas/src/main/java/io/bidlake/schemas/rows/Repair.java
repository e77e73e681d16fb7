package io.bidlake.schemas.rows;

import java.util.Locale;

/** What was done to read a field. A row's {@code warnings} name each as {@code path:code}, never with a value. */
public enum Repair {
    COERCED,
    TRUNCATED,
    ROUNDED,
    NORMALIZED,
    WRAPPED_IN_ARRAY,
    TAKEN_FROM_ARRAY,
    OTHER_NAME,
    REPEATED,
    UNREADABLE,
    NOT_UNDERSTOOD,
    UNKNOWN_COUNTRY,
    UNKNOWN_CURRENCY,
    NO_PRICE,
    NO_HOST,
    PLACEHOLDER,
    DROPPED,
    OTHER_PLACE,
    ASSUMED_UTC,
    ASSUMED_MIDNIGHT,
    OTHER_TIME_UNIT,
    IN_THE_FUTURE,
    DEFAULTED,
    ASSUMED,
    FROM_FORMAT,
    CONFLICT,
    AMBIGUOUS,
    RESENT,
    NO_RATE,
    STALE_RATE,
    UNSUPPORTED_TYPE,
    TOO_MANY_COLUMNS;

    private final String code = name().toLowerCase(Locale.ROOT);

    public String at(String path) {
        return path + ":" + code;
    }
}
