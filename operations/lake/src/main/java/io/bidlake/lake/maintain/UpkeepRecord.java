package io.bidlake.lake.maintain;

import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import com.fasterxml.jackson.annotation.JsonProperty;
import io.bidlake.services.Notes;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.apache.iceberg.catalog.Catalog;
import org.jspecify.annotations.Nullable;

/**
 * How upkeep has fared. It is a property of the audit trail, as JSON of these names, so that any machine can ask.
 *
 * @param succeededAt when the last round without a failure ended, in Unix seconds, or 0
 * @param seconds how long that took
 * @param failingSince when the first round since then failed, or 0
 */
@JsonIgnoreProperties(ignoreUnknown = true)
public record UpkeepRecord(
        @JsonProperty("succeeded_at") long succeededAt,
        long seconds,
        @JsonProperty("failing_since") long failingSince,
        @Nullable String failure) {
    private static final Notes.Key<UpkeepRecord> NOTE = new Notes.Key<>("bidlake.upkeep", UpkeepRecord.class);
    /** One failed round, as at a restart of Trino, is no problem. One that waits for a person is. */
    private static final Duration TOLERATED = Duration.ofMinutes(15);

    public static UpkeepRecord read(Notes notes) {
        return notes.get(NOTE).orElse(new UpkeepRecord(0, 0, 0, null));
    }

    static void noteRound(Catalog catalog, Instant start, List<String> failures) {
        Notes notes = new Notes(catalog);
        notes.set(NOTE, read(notes).after(start, Instant.now(), failures));
    }

    UpkeepRecord after(Instant start, Instant end, List<String> failures) {
        return failures.isEmpty()
                ? new UpkeepRecord(
                        end.getEpochSecond(), Duration.between(start, end).toSeconds(), 0, null)
                : new UpkeepRecord(
                        succeededAt,
                        seconds,
                        failingSince == 0 ? end.getEpochSecond() : failingSince,
                        failures.get(0).lines().findFirst().orElse(""));
    }

    public Optional<String> problem(Instant now) {
        Instant since = Instant.ofEpochSecond(failingSince);
        return Optional.ofNullable(failure)
                .filter(cause ->
                        cause.contains("--accept") || since.plus(TOLERATED).isBefore(now))
                .map(cause -> "Upkeep has failed since " + since + ". " + cause);
    }
}
