package io.bidlake.e2e;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import io.bidlake.lake.LockedLake;
import io.bidlake.lake.settle.Settlement;
import io.bidlake.services.Deployment;
import io.bidlake.settings.Profile;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Function;

/** Settlement in the test's own process, where a step can be made to fail, and rows for it that no topic has. */
record SettlementHere(Stack stack, Path config) {
    /** Works under the lock, and tells each step before it is taken. */
    List<String> run(Consumer<String> beforeStep, Function<Settlement, List<String>> work) {
        Profile profile =
                stack.local(Map.of("BIDLAKE_CONFIG", config.toString())).profile();
        try (Deployment deployment = Deployment.of(profile);
                LockedLake lake = new LockedLake(deployment, Clock.systemUTC(), beforeStep)) {
            return work.apply(new Settlement(lake));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    void failBefore(String step) {
        Consumer<String> fault = next -> {
            if (next.equals(step)) {
                throw new IllegalStateException(step);
            }
        };
        assertThatIllegalStateException()
                .isThrownBy(() -> run(fault, settlement -> settlement.sweep(false)))
                .withMessage(step);
    }

    /** A bid, and its impression that is not yet joined, every three seconds of the minutes before a time. */
    void seed(String campaign, Instant end, int minutes) {
        String events =
                ("time, time, 99, n, ARRAY[] FROM (SELECT '%s' || CAST(n AS varchar) AS id, n, date_add('second', -3 * n, from_iso8601_timestamp('%s')) AS time"
                                + " FROM (SELECT minute * 20 + step AS n FROM UNNEST(sequence(0, %d)) m (minute), UNNEST(sequence(0, 19)) s (step)))")
                        .formatted(campaign, end, minutes - 1);
        String place = "event_timestamp, received_at, source_partition, source_offset, warnings";
        stack.query("INSERT INTO db.bid_responses (request_id, response_id, campaign_id, %s) SELECT id, id, '%s', %s"
                .formatted(place, campaign, events));
        stack.query("INSERT INTO db.impressions (impression_id, request_id, is_test, %s) SELECT id, id, false, %s"
                .formatted(place, events));
    }

    long rowsReadByARound(String campaign, Instant end) {
        run(step -> {}, settlement -> settlement.sweep(false));
        run(step -> {}, settlement -> settlement.sweep(false));
        seed(campaign, end, 5);
        long rows = RowsRead.by(stack, () -> run(step -> {}, settlement -> settlement.runScheduled(false)));
        assertThat(stack.count("db.impressions WHERE campaign_id = '" + campaign + "'"))
                .isEqualTo(100);
        return rows;
    }
}
