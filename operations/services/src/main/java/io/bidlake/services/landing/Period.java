package io.bidlake.services.landing;

import com.fasterxml.jackson.annotation.JsonIgnore;
import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import java.time.Duration;

/** A time in which a landing was in force, in Unix milliseconds. Its end is 0 while it lasts. */
@JsonIgnoreProperties(ignoreUnknown = true)
public record Period(long from, long until, Landing landing) {
    /** A connector's tasks take up an edit a little after it is made. */
    private static final Duration RESTART = Duration.ofMinutes(1);

    @JsonIgnore
    public boolean isInForce() {
        return until == 0;
    }

    /** Whether a record that reached its topic at that time may have been read in this period. */
    public boolean mayHaveRead(long time) {
        return isInForce() || time <= until + RESTART.toMillis();
    }
}
