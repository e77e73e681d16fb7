package io.bidlake.lake.maintain;

import io.bidlake.lake.AuditTrail;
import io.bidlake.lake.AuditTrail.Action;
import io.bidlake.lake.LockedLake;
import io.bidlake.lake.TimeRange;
import io.bidlake.lake.settle.BillingSetup;
import io.bidlake.lake.verify.Verification;
import io.bidlake.services.CatchUp;
import io.bidlake.services.Failure;
import io.bidlake.services.Notes;
import io.bidlake.services.Problems;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeSet;
import java.util.function.BiConsumer;
import java.util.stream.Stream;

/** Verifies each day after it ends: its ids and metrics, and every message that has come since the last one passed. */
record DailyVerification(LockedLake lake) {
    private static final Duration PAUSE_AFTER_FAILURE = Duration.ofHours(1);
    private static final Duration LONGEST_WAIT = Duration.ofMinutes(10);

    /** A scheduled round takes one day, so that catching up does not hold settlement back. */
    List<String> run(Instant now, boolean isScheduled) {
        ZoneId zone = BillingSetup.of(lake.deployment().profile()).policy().timeZone();
        LocalDate last = Maintenance.lastFinishedDay(now, zone);
        Verified verified = Verified.read(new Notes(lake.catalog()));
        List<String> report = new ArrayList<>();
        if (isScheduled
                && Instant.ofEpochSecond(verified.failedAt())
                        .plus(PAUSE_AFTER_FAILURE)
                        .isAfter(now)) {
            return report;
        }
        LocalDate first =
                verified.until() == 0 ? last : LocalDate.ofInstant(Instant.ofEpochSecond(verified.until()), zone);
        if (isScheduled && !first.isAfter(last) && isPipelineBehind()) {
            return List.of("The verification of " + first + " waits for the pipeline to catch up.");
        }
        for (LocalDate day = first; !day.isAfter(last); day = day.plusDays(1)) {
            verified = verify(day, TimeRange.ofDays(day, day, zone), verified, now, report);
            lake.note(Verified.NOTE, verified);
            if (isScheduled || verified.failedAt() != 0) {
                break;
            }
        }
        return report;
    }

    /** Waiting for it would hold up settlement and compaction. */
    private boolean isPipelineBehind() {
        return lake.catchUp(Duration.ZERO)
                .landedUntil()
                .filter(landed -> landed.plus(LONGEST_WAIT).isAfter(lake.now()))
                .isEmpty();
    }

    private Verified verify(LocalDate day, TimeRange times, Verified before, Instant now, List<String> report) {
        BiConsumer<Action, String> log = (action, detail) -> {
            AuditTrail.logPeriod(lake.sql(), lake.now(), action, null, times.start(), detail);
            report.add(day + ": " + detail);
        };
        Verification.Result result;
        try {
            result = new Verification(lake.deployment(), CatchUp.PATIENCE, lake::status)
                    .ofTheBill(times, before.positions(), null);
        } catch (Failure e) {
            log.accept(Action.VERIFICATION_FAILED, Problems.describe(e));
            return before.failed(times.start(), Map.of(), now);
        }
        if (!result.problems().isEmpty()) {
            log.accept(Action.VERIFICATION_FAILED, String.join("\n", result.problems()));
            return before.failed(times.start(), result.audit().starts(), now);
        }
        List<String> gaps = new ArrayList<>();
        before.positions().forEach((partition, position) -> {
            long start = result.audit().starts().getOrDefault(partition, 0L);
            if (start > position) {
                gaps.add(partition.topic() + " partition " + partition.partition() + " offsets " + position + " to "
                        + (start - 1));
            }
        });
        if (!gaps.isEmpty()) {
            log.accept(
                    Action.VERIFICATION_GAP,
                    "Kafka had deleted these before they were verified: " + String.join(", ", new TreeSet<>(gaps))
                            + ".");
        }
        log.accept(
                Action.VERIFIED,
                String.join(
                        "\n",
                        Stream.concat(Stream.of(result.verdict()), result.remarks().stream())
                                .toList()));
        return before.passed(times.end(), result.audit().ends(), gaps.isEmpty() ? 0 : now.getEpochSecond());
    }
}
