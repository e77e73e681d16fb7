package io.bidlake.lake.maintain;

import io.bidlake.lake.LockedLake;
import java.time.Instant;
import java.util.Optional;

/** The facts that retention must leave although they are past their age. The books know which those are. */
public interface SparedFacts {
    /** Examines the facts, anew in each round. */
    interface Finder {
        SparedFacts find(LockedLake lake, Instant cutoffByAge, boolean isEnforced);
    }

    /** The midnight in UTC before which facts may go. */
    Instant cutoff();

    /** Why that is earlier than their age asks for. */
    Optional<String> hold();

    /** Whether the table's old rows may only go through {@link #delete}. */
    boolean guards(String table);

    /** False if an old event has come since the facts were examined, so that nothing was deleted. */
    boolean delete(String table);
}
