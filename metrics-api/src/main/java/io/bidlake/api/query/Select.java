package io.bidlake.api.query;

import io.bidlake.services.sql.Query;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;

/** A query in the making. Its text is only ever our own; what a client has sent goes in as a parameter. */
public final class Select {
    private final StringBuilder text = new StringBuilder();
    private final List<String> parameters = new ArrayList<>();

    /** Each question mark takes the next value, which is an {@link Instant}, or else goes as text. */
    public Select add(String sql, Object... values) {
        String[] pieces = sql.split("\\?", -1);
        text.append(' ').append(pieces[0]);
        for (int index = 0; index < values.length; index++) {
            text.append(values[index] instanceof Instant ? "from_iso8601_timestamp(?)" : "?")
                    .append(pieces[index + 1]);
            parameters.add(ZoneOffset.UTC.equals(values[index]) ? "UTC" : values[index].toString());
        }
        return this;
    }

    /** Takes only queries of our own, whose literals may hold question marks. */
    public Select add(Query query) {
        text.append(' ').append(query.text()).append('\n');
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
