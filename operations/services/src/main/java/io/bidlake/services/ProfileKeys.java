package io.bidlake.services;

import io.bidlake.settings.Profile;
import java.nio.file.Path;
import java.util.List;

/** What a profile may set. Nothing would read a misspelt key, and its default would point somewhere else. */
public final class ProfileKeys {
    private static final List<String> SECTIONS = List.of(
            "kafka.",
            "registry.",
            "catalog.",
            "connector.",
            "worker.",
            "trino.jdbc.",
            "create.polaris.storage.",
            "create.polaris.property.");
    private static final List<String> KEYS = List.of(
            "connect.url",
            "connect.config-topic",
            "trino.url",
            "trino.catalog",
            "job.url",
            "job.name",
            "job.join-wait",
            "job.attribution-window",
            "job.rules",
            "job.rates",
            "job.budgets",
            "job.billing",
            "job.columns",
            "job.mappings",
            "job.privacy",
            "books.terms",
            "books.parties",
            "monitor.notifications",
            "monitor.reports",
            "api.url",
            "collector.url",
            "collector.keys",
            "collector.exchanges",
            "topics.partitions",
            "topics.retention",
            "topics.replication-factor",
            "generator.value.serializer",
            "create.bucket",
            "create.polaris.location");

    private ProfileKeys() {}

    public static Profile load(Path file) {
        Profile profile = Profile.load(file);
        for (String key : profile.settings().keySet()) {
            if (!KEYS.contains(key) && SECTIONS.stream().noneMatch(key::startsWith)) {
                // A line without a key, as of a value that runs on, may be part of a secret.
                throw new Failure(file + ": nothing reads "
                        + (key.matches("[a-zA-Z_-]+(\\.[\\w-]+)+") ? key : "one of its lines") + ". A profile has "
                        + String.join(", ", KEYS)
                        + ", and keys under " + String.join(" ", SECTIONS));
            }
        }
        return profile;
    }
}
