package io.bidlake.lake.maintain;

import io.bidlake.services.Failure;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/** How long each kind of data is kept. Only the kinds that the user has switched on ever lose a row. */
public record Retention(Map<Tier, Duration> ages, Set<Tier> enforced, Instant now) {
    /** The kinds of data, with their default ages in days. */
    public enum Tier {
        /** After this, minutes become hours. */
        MINUTES(30),
        /** After this, hours become days. */
        HOURS(365),
        DAYS(730),
        FACTS(30),
        QUARANTINE(7),
        /** The raw messages. They follow the quarantine, unless they are given an age or switched on by themselves. */
        ARCHIVE(7),
        /** Those of rejected requests and responses. They go unasked, unless an earlier release has stored them. */
        PAYLOADS(7),
        /** The same for the events that can carry money. */
        MONEY_PAYLOADS(90);

        private final Duration age;

        Tier(int days) {
            age = Duration.ofDays(days);
        }
    }

    public static void check(Map<Tier, Duration> ages) {
        ages.forEach((tier, age) -> {
            if (age.compareTo(Duration.ofDays(1)) < 0) {
                throw new Failure("--keep " + tier.name().toLowerCase(Locale.ROOT)
                        + " is less than a day, and whole days go. In an age, m is minutes: six months are 183d.");
            }
        });
    }

    Retention without(Tier off) {
        return new Retention(ages, enforced.stream().filter(tier -> tier != off).collect(Collectors.toSet()), now);
    }

    Duration age(Tier tier) {
        return ages.getOrDefault(tier, tier == Tier.ARCHIVE ? age(Tier.QUARANTINE) : tier.age);
    }

    /** Data before this is past its age. It is a midnight in UTC, so that whole partitions go. */
    Instant cutoff(Tier tier) {
        return now.minus(age(tier)).truncatedTo(ChronoUnit.DAYS);
    }

    boolean enforces(Tier tier) {
        return enforced.contains(tier) || (tier == Tier.ARCHIVE && enforced.contains(Tier.QUARANTINE));
    }

    /** The cutoff, or for a tier that is switched off a time that no data is before. */
    Instant enforcedCutoff(Tier tier) {
        return enforces(tier) ? cutoff(tier) : Instant.EPOCH;
    }
}
