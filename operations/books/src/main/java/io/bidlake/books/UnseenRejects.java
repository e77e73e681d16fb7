package io.bidlake.books;

import static java.util.Objects.requireNonNull;

import io.bidlake.lake.LockedLake;
import io.bidlake.lake.settle.RejectedMoney;
import io.bidlake.services.Notes;
import io.bidlake.services.sql.Query;
import io.bidlake.settings.PlainJson;
import io.bidlake.settings.terms.PartyTerms;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** The rejected money that a closing must name: that of its month, and whatever else has come since the last closing. */
final class UnseenRejects {
    /** The last rejected offset of each raw partition. Times are the producers', so they cannot say what is new. */
    record Offsets(Map<String, Long> last) {}

    private final Offsets now = new Offsets(new TreeMap<>());
    private final List<RejectedMoney> money;

    UnseenRejects(LockedLake lake, Ledger ledger, Period period, PartyTerms terms) {
        Offsets seen = ledger.last()
                .flatMap(last -> new Notes(lake.catalog()).get(seenAt(last)))
                .orElse(new Offsets(Map.of()));
        now.last().putAll(seen.last());
        lake.sql()
                .forEachRow(
                        Query.of(
                                "SELECT format('%s/%s', source_topic, source_partition), max(source_offset) FROM quarantine.all_rejected_events WHERE source_offset IS NOT NULL GROUP BY 1"),
                        row -> now.last().put(String.valueOf(row.get(0)), (Long) requireNonNull(row.get(1))));
        money = RejectedMoney.of(
                lake.sql(),
                lake.topics(),
                Query.file("books/unseen-rejects")
                        .with("start", period.start())
                        .with("end", period.end())
                        .with("books_start", period.booksStart())
                        .with("seen", PlainJson.write(seen.last())),
                Query.of("true"),
                terms);
    }

    private static Notes.Key<Offsets> seenAt(Period closing) {
        return new Notes.Key<>("bidlake.rejects-at-closing." + closing.month(), Offsets.class);
    }

    List<RejectedMoney> money() {
        return money;
    }

    /** Ahead of the closing. It counts once that month is closed. */
    void note(LockedLake lake, Period closing) {
        lake.note(seenAt(closing), now);
    }
}
