package io.bidlake.watch.delivery;

import static org.assertj.core.api.Assertions.assertThat;

import io.bidlake.watch.delivery.Undelivered.Kind;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class OutboxTest {
    private static final long DAY = 86_400;

    private final List<String> log = new ArrayList<>();
    private final List<String> tries = new ArrayList<>();
    private final Health health = new Health("receiver", "r", log::add);
    private long second;
    private final Outbox<String> outbox = new Outbox<>(health, () -> Instant.ofEpochSecond(second));

    private void add(String name, Kind failure, long failsUntil) {
        outbox.add(name, name, () -> {
            tries.add(name + "@" + second);
            if (second < failsUntil) {
                throw new Undelivered(failure, "no");
            }
        });
    }

    private void runUntil(long end) {
        while (second < end) {
            second += outbox.tryNext() ? 0 : 1;
        }
    }

    @Test
    void anOutageKeepsTheOrderAndPausesUpToAMinute() {
        add("a", Kind.OUTAGE, 150);
        add("b", Kind.OUTAGE, 150);

        runUntil(100);
        assertThat(health.read().isFailing()).isTrue();
        runUntil(300);

        assertThat(String.join(" ", tries)).isEqualTo("a@0 a@1 a@3 a@7 a@15 a@31 a@63 a@123 a@183 b@183");
        assertThat(health.read()).isEqualTo(new Health.Reading("receiver", "r", false, 2, 0));
        assertThat(log).hasSize(2).last().asString().endsWith("The receiver r works again.");
    }

    @Test
    void anOutageOfDaysLosesNothing() {
        add("a", Kind.OUTAGE, 2 * DAY);

        runUntil(2 * DAY + 61);

        assertThat(health.read()).isEqualTo(new Health.Reading("receiver", "r", false, 1, 0));
    }

    @Test
    void aDayOverTheQuotaLosesNothingAndOnlyTheOldestIsTried() {
        add("a", Kind.OVER_QUOTA, DAY);
        add("b", Kind.OVER_QUOTA, DAY);

        runUntil(DAY + 61);

        assertThat(tries).filteredOn(each -> each.startsWith("b")).hasSize(1);
        assertThat(outbox.hasMetQuota()).isTrue();
        assertThat(health.read()).isEqualTo(new Health.Reading("receiver", "r", false, 2, 0));
    }

    @ParameterizedTest
    @CsvSource({"OUTAGE", "ERROR"})
    void nothingIsSentForAsLongAsTheReceiverAsks(Kind kind) {
        outbox.add("a", "a", () -> {
            tries.add("a@" + second);
            if (second == 0) {
                throw new Undelivered(kind, "later", Duration.ofMinutes(5));
            }
        });
        add("b", kind, 0);

        runUntil(400);

        assertThat(tries).containsExactly("a@0", "a@300", "b@300");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            120                           | 120
            Thu, 01 Jan 1970 00:10:00 GMT | 600
            Wed, 31 Dec 1969 23:00:00 GMT | 0
            999999999999                  | 86400
            -5                            | 0
            soon                          | 0
            """)
    void retryAfterIsSecondsOrADate(String header, long seconds) {
        assertThat(Http.retryAfter(header, Instant.EPOCH)).hasSeconds(seconds);
    }

    @Test
    void aRefusedMessageHoldsUpNoOtherAndIsGivenUp() {
        add("bad", Kind.REFUSAL, DAY);
        add("good", Kind.REFUSAL, 0);

        runUntil(100);

        assertThat(tries).containsExactly("bad@0", "good@0", "bad@1", "bad@3");
        assertThat(health.read()).isEqualTo(new Health.Reading("receiver", "r", false, 1, 1));
        assertThat(log).last().asString().endsWith("goes without bad: no");
    }

    @Test
    void aMessageThatCausesErrorsHoldsUpNoOtherAndIsTriedForTwoDays() {
        add("bad", Kind.ERROR, 3 * DAY);
        add("good", Kind.ERROR, 0);

        runUntil(2 * DAY - 600);
        assertThat(tries).startsWith("bad@0", "good@0");
        assertThat(outbox.waiting()).containsExactly("bad");
        assertThat(health.read().isFailing()).isTrue();

        runUntil(2 * DAY);
        assertThat(health.read()).isEqualTo(new Health.Reading("receiver", "r", false, 1, 1));
    }
}
