package io.bidlake.services;

import io.bidlake.settings.Party;
import io.bidlake.settings.Profile;
import io.bidlake.settings.TextFiles;
import io.bidlake.settings.terms.PartyTerms;
import java.io.File;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.apache.iceberg.catalog.Catalog;
import org.jspecify.annotations.Nullable;

/** Says from which parties spend is kept, by the terms as they are now. When they cannot be read, that is all of them. */
public final class CostSecrecy implements Predicate<Party> {
    /** Whether the books have ever gone by terms. A service whose profile names none must then not take that for leave. */
    private static final Notes.Key<Boolean> HAS_TERMS = new Notes.Key<>("bidlake.has-terms", Boolean.class);

    private static final Duration RENEW = Duration.ofSeconds(2);

    private final Supplier<Profile> profile;
    private final Supplier<Catalog> catalog;
    private volatile Instant readAt = Instant.EPOCH;
    private boolean booksHaveTerms;
    private List<?> version = List.of();

    /** Null while they are not known. */
    private @Nullable PartyTerms terms;

    public CostSecrecy(Supplier<Profile> profile, Supplier<Catalog> catalog) {
        this.profile = profile;
        this.catalog = catalog;
    }

    public static void noteTerms(Catalog catalog, PartyTerms terms) {
        Notes notes = new Notes(catalog);
        if (!terms.all().isEmpty() && notes.get(HAS_TERMS).isEmpty()) {
            notes.set(HAS_TERMS, true);
        }
    }

    /** An alert's message without its figures, if those are of spend. */
    public static Optional<String> alertWithoutCost(String type, String severity) {
        return Optional.ofNullable(
                switch (type) {
                    case "SPEND_SPIKE" -> "Delivery is far above its usual pace";
                    case "BUDGET" ->
                        severity.equals("CRITICAL") ? "The day's budget is spent" : "The day's budget is nearly spent";
                    default -> null;
                });
    }

    /** Whether a test would now answer from memory. */
    public boolean isFresh() {
        return readAt.plus(RENEW).isAfter(Instant.now());
    }

    @Override
    public synchronized boolean test(Party party) {
        try {
            if (!isFresh()) {
                read();
            }
            return terms == null || terms.hideCostFrom(party);
        } catch (IllegalArgumentException | Failure e) {
            return true;
        }
    }

    private void read() {
        PartyTerms earlier = terms;
        terms = null;
        try {
            Optional<File> file = profile.get().find("books.terms").map(File::new);
            List<?> found = file.map(its -> List.of(its, its.lastModified(), its.length()))
                    .orElse(List.of());
            terms = file.isEmpty()
                    ? booksHaveTerms() ? null : PartyTerms.NONE
                    : earlier != null && found.equals(version)
                            ? earlier
                            : PartyTerms.parse(TextFiles.read(file.get().toPath()));
            version = found;
        } finally {
            readAt = Instant.now();
        }
    }

    private boolean booksHaveTerms() {
        try {
            booksHaveTerms =
                    booksHaveTerms || new Notes(catalog.get()).get(HAS_TERMS).isPresent();
        } catch (RuntimeException catalogIsAway) {
            // What was last known holds. The API may run without the catalog.
        }
        return booksHaveTerms;
    }
}
