package io.bidlake.api.query;

import java.time.Instant;
import java.util.ArrayList;
import java.util.List;

/** A query in the making. Its text is only ever our own; what a client has sent goes in as a parameter. */
public final class Select {
    private final StringBuilder text = new StringBuilder();
    private final List<String> parameters = new ArrayList<>();

    /** Each question mark takes the next value, which is text or an {@link Instant}. */
    public Select add(String sql, Object... values) {
        String[] pieces = sql.split("\\?", -1);
        text.append(' ').append(pieces[0]);
        for (int index = 0; index < values.length; index++) {
            text.append(values[index] instanceof Instant ? "from_iso8601_timestamp(?)" : "?")
                    .append(pieces[index + 1]);
            parameters.add(values[index].toString());
        }
        return this;
    }

    public Select within(String column, Range range) {
        return add(column + " >= ? AND " + column + " < ?", range.from(), range.to());
    }

    String text() {
        return text.toString();
    }

    List<String> parameters() {
        return parameters;
    }
}
