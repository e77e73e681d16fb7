package io.bidlake.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import io.bidlake.books.BookedFacts;
import io.bidlake.lake.maintain.Maintenance;
import io.bidlake.lake.maintain.Maintenance.Mode;
import io.bidlake.lake.maintain.Retention;
import io.bidlake.services.sql.Query;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.kafka.clients.admin.RecordsToDelete;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.TestMethodOrder;

/** One lake through the weeks. Rounds of upkeep run in this process, so that they can be told the time. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class HistorySuite {
    private static final int REQUESTS_A_DAY = 1_000;

    @AutoClose
    private final Stack stack = new Stack("history");

    private final LocalDate today = LocalDate.now(ZoneOffset.UTC);
    private final LocalDate yesterday = today.minusDays(1);

    @BeforeAll
    void start() {
        Stack.assumeTrino();
        stack.bidlake("up").ok();
    }

    private Instant at(int daysFromToday, int hour) {
        return today.plusDays(daysFromToday).atTime(hour, 0).toInstant(ZoneOffset.UTC);
    }

    private void generate(int days, Instant until) {
        stack.bidlake(
                        "generate",
                        "--seed=" + days,
                        "--history=" + days + "d",
                        "--until=" + until,
                        "--requests=" + days * REQUESTS_A_DAY)
                .ok();
    }

    private String round(Instant now, Mode... modes) {
        return stack.with(deployment -> {
            List<String> report = new ArrayList<>();
            new Maintenance(
                            new Retention(Map.of(), Set.of(), now),
                            Duration.ofSeconds(10),
                            Duration.ofDays(7),
                            Set.of(modes),
                            Set.of(),
                            BookedFacts::new)
                    .run(deployment, report::add, status -> {});
            return String.join("\n", report);
        });
    }

    private Shell.Result verify(LocalDate day) {
        return stack.bidlake("verify", "--from", day, "--to", day);
    }

    private void sendImpression(String id, Instant time) {
        stack.produce(
                "impressions",
                "{\"impression_id\":\"%s\",\"win_price\":2,\"campaign_id\":\"c\",\"event_timestamp\":%d,\"received_at\":%2$d}"
                        .formatted(id, time.toEpochMilli()));
        stack.awaitLines("SELECT count(*) FROM db.impressions WHERE impression_id = '" + id + "'", "1");
    }

    @Test
    @Order(1)
    void neitherADaysVerificationNorARoundCostsWhatHistoryDoes() {
        generate(3, at(0, 0));
        long withThreeDays = RowsRead.by(stack, () -> verify(yesterday).ok());
        generate(27, at(-3, 0));
        long withThirtyDays = RowsRead.by(stack, () -> verify(yesterday).ok());

        round(at(0, 3), Mode.SCHEDULED);
        String many = " FROM UNNEST(sequence(1, 1000)), UNNEST(sequence(1, 100))";
        stack.query("INSERT INTO db.audit_trail (logged_at, action) SELECT " + Query.literal(at(-90, 0)) + ", 'SETTLED'"
                + many);
        stack.query(
                "INSERT INTO db.metric_deltas (window_start, resolution, impressions, clicks, conversions, unpriced, spend_usd, revenue_usd) SELECT "
                        + Query.literal(at(-90, 0)) + ", 'MINUTE', 0, 0, 0, 0, 0, 0" + many);
        // A settlement looks once more at the rows that it has changed.
        round(at(0, 3), Mode.SCHEDULED);
        sendImpression("new", at(-1, 12));
        long ofRound = RowsRead.by(stack, () -> round(at(0, 3), Mode.SCHEDULED));

        System.out.println("FIGURE verify read " + withThreeDays + " rows with 3 days, and " + withThirtyDays
                + " with 30; a round " + ofRound);
        assertThat(withThirtyDays).isBetween((long) REQUESTS_A_DAY, withThreeDays * 3 / 2);
        assertThat(ofRound).as("fewer than one scan of the requests").isBetween(1L, 30L * REQUESTS_A_DAY);
    }

    @Test
    @Order(2)
    void aFaultFailsItsOwnDayAloneAndIsRecordedUntilItIsMended() {
        sendImpression("lost", at(-10, 12));
        String offset = stack.lines("SELECT source_offset FROM db.impressions WHERE impression_id = 'lost'")
                .get(0);
        stack.query("CREATE TABLE db.saved AS SELECT * FROM db.impressions WHERE impression_id = 'lost'");
        stack.query("DELETE FROM db.impressions WHERE impression_id = 'lost'");

        assertThat(verify(today.minusDays(10)).out()).contains("impressions off by 1, spend_usd off by 0.002");
        assertThat(verify(today.minusDays(20)).ok().out())
                .contains("of the events from " + at(-20, 0) + " to " + at(-19, 0));
        // It reached Kafka today.
        assertThat(round(at(1, 3), Mode.SCHEDULED))
                .contains(today + ": LOST: impressions partition 0 offset " + offset + "\n");
        assertThat(stack.bidlake("status").out()).contains("has failed its verification");
        assertThat(stack.metrics()).contains("bidlake_verification_failed 1.0");

        stack.query("INSERT INTO db.impressions SELECT * FROM db.saved");
        assertThat(round(at(1, 5), Mode.SCHEDULED)).contains(today + ": Verified");
        assertThat(stack.metrics()).contains("bidlake_verification_failed 0.0");
        assertThat(
                        stack.lines(
                                "SELECT action, date(period_start) FROM db.audit_trail WHERE action LIKE 'VERIF%' ORDER BY logged_at"))
                .containsExactly("VERIFIED|" + yesterday, "VERIFICATION_FAILED|" + today, "VERIFIED|" + today);
    }

    @Test
    @Order(3)
    void aTagKeepsItsCountThroughCompactionAndExpiryAndAGapIsNamed() {
        long count = stack.count("db.impressions");
        TopicPartition partition = new TopicPartition("impressions", 0);
        long offset = stack.ends(List.of("impressions")).get(partition);
        sendImpression("unverified", at(0, 0));
        stack.with(deployment -> deployment
                .admin()
                .deleteRecords(Map.of(partition, RecordsToDelete.beforeOffset(offset + 1)))
                .all()
                .get());
        // As retention would, so that only the tags hold those files.
        long deleted = stack.count("db.impressions WHERE event_timestamp < " + Query.literal(at(-15, 0)));
        stack.query("DELETE FROM db.impressions WHERE event_timestamp < " + Query.literal(at(-15, 0)));

        assertThat(round(at(2, 4), Mode.SCHEDULED))
                .contains("impressions partition 0 offsets " + offset + " to " + offset + ".");

        String tags = "SELECT name FROM db.\"impressions$refs\" WHERE type = 'TAG'";
        LocalDate tomorrow = today.plusDays(1);
        LocalDate next = today.plusDays(2);
        assertThat(stack.lines(tags))
                .containsExactlyInAnyOrder("" + today, "" + tomorrow, tomorrow + "T05", "" + next, next + "T04");
        assertThat(deleted).isPositive();
        assertThat(sumOf(tomorrow + "T05")).isEqualTo(count);
        assertThat(sumOf(next + "T04")).isEqualTo(count + 1 - deleted);
        assertThat(stack.count("db.\"impressions$snapshots\"")).isLessThan(10);
        assertThat(stack.count("quarantine.\"rejected_events$refs\"")).isOne();
    }

    /** A count that has to open the files. */
    private long sumOf(String tag) {
        return stack.count("db.impressions FOR VERSION AS OF '" + tag + "' WHERE length(impression_id) > 0");
    }

    @Test
    @Order(4)
    void aFinishedDayIsCompactedOnceAndTagsGoAfterAWeek() {
        String large = "SELECT file_path FROM db.\"flagged_events$files\" WHERE file_size_in_bytes > 17e6";
        for (int file = 0; file < 2; file++) {
            stack.query("""
                    INSERT INTO db.flagged_events (rule, field, matched, source_topic, source_partition, source_offset, event_id, event_timestamp, received_at)
                    SELECT 'r', 'f', 'm', 't', 0, 0, to_hex(sha512(to_utf8(CAST(uuid() AS varchar)))), :time, :time
                    FROM UNNEST(sequence(1, 1000)), UNNEST(sequence(1, 350))""".replace(":time", Query.literal(at(-40, 0))));
        }
        assertThat(stack.lines(large)).hasSize(2);

        round(at(8, 3));
        List<String> merged = stack.lines(large);
        assertThat(merged).hasSize(1);
        assertThat(stack.lines("SELECT name FROM db.\"impressions$refs\" WHERE name < '" + today.plusDays(3) + "'"))
                .containsExactlyInAnyOrder("" + today.plusDays(1), "" + today.plusDays(2));

        round(at(9, 3));
        assertThat(stack.lines(large)).isEqualTo(merged);
    }
}
