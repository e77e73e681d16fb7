package io.bidlake.lake.maintain;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.bidlake.lake.maintain.Retention.Tier;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;

class RetentionTest {
    private static final Instant NOW = Instant.parse("2030-01-31T12:00:00Z");

    @Test
    void theArchiveGoesWithTheQuarantineUnlessItHasAnAgeOfItsOwn() {
        Retention alike = new Retention(Map.of(Tier.QUARANTINE, Duration.ofDays(2)), Set.of(Tier.QUARANTINE), NOW);
        Retention apart = new Retention(Map.of(Tier.ARCHIVE, Duration.ofDays(30)), Set.of(Tier.QUARANTINE), NOW);

        assertThat(alike.enforcedCutoff(Tier.ARCHIVE)).isEqualTo("2030-01-29T00:00:00Z");
        assertThat(apart.enforcedCutoff(Tier.ARCHIVE)).isEqualTo("2030-01-01T00:00:00Z");
        assertThat(apart.enforcedCutoff(Tier.QUARANTINE)).isEqualTo("2030-01-24T00:00:00Z");
    }

    @Test
    void theArchiveAloneLeavesTheRejects() {
        Retention retention = new Retention(Map.of(), Set.of(Tier.ARCHIVE), NOW);

        assertThat(retention.enforces(Tier.ARCHIVE)).isTrue();
        assertThat(retention.enforces(Tier.QUARANTINE)).isFalse();
    }

    @Test
    void anAgeOfLessThanADayIsRefused() {
        Retention.check(Map.of(Tier.FACTS, Duration.ofHours(24)));
        assertThatThrownBy(() -> Retention.check(Map.of(Tier.FACTS, Duration.ofMinutes(6))))
                .hasMessageContaining("m is minutes");
    }
}
