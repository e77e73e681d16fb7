package io.bidlake.lake.maintain;

import io.bidlake.lake.LockedLake;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import org.apache.iceberg.Table;

/** What the books ask of upkeep and retention. */
public interface SparedFacts {
    /** Reads the books, anew in each round. */
    interface Finder {
        SparedFacts find(LockedLake lake);
    }

    boolean hasStatements();

    /** Works out the drafts and margins again. Gives what to report. */
    List<String> renewOpenMonths(boolean onlyIfDue);

    /** Gives each midnight in UTC from which facts must stay, with the reason. It examines the facts only if they are to go. */
    void hold(Instant cutoff, boolean isEnforced, BiConsumer<Instant, String> from);

    /** The properties that a table must get in the commit that deletes its facts before that time. */
    Map<String, String> marks(Table table, Instant cutoff);
}
