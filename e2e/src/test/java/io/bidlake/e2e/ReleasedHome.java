package io.bidlake.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * A home that a release has filled, as a kill and as its {@code down} leave it, and what the release said of it.
 *
 * @param messages all whose rows are in the books
 * @param pseudonym that of {@link Funnel#USER}
 */
record ReleasedHome(Stack stack, Surface surface, Books books, RawMessages messages, String pseudonym) {
    /** Funnels whose parents are in the job's state, each with the topic of its first event that is yet to be sent. */
    static final Map<Funnel, String> UNFINISHED = Map.of(
            new Funnel("cut-after-auction"), "impressions",
            new Funnel("cut-after-impression"), "clicks",
            new Funnel("cut-after-click"), "conversions");

    /** Its impression, click and conversion wait in the job's state until {@link HeldClock#letGo}. */
    static final Funnel WAITING = new Funnel("waiting");

    /** An impression that waits likewise, for an auction that never comes. */
    static final String ORPHAN = "orphan";

    static final String EVOLVED = "evolved-before";

    enum End {
        KILL,
        DOWN
    }

    static ReleasedHome fill(Release release) throws IOException {
        Stack stack = Stack.forLittleTraffic("upgrade from " + release);
        Shell released = release.on(stack);
        try {
            released.bidlake("up").ok();
            generate(released, stack);
            // Before a producer adds columns that are not the release's own.
            Surface surface = Surface.of(released, stack);

            AddedColumns.send(stack, EVOLVED);
            UNFINISHED.forEach((funnel, topic) -> funnel.sendBefore(stack, topic));
            WAITING.sendBefore(stack, "impressions");
            sendOldImpressions(stack);
            released.bidlake("verify").ok();
            AddedColumns.awaitFilled(stack, EVOLVED, release);
            released.bidlake("maintain", "--retention=minutes,hours").ok();
            assertThat(stack.lines("SELECT DISTINCT resolution FROM db.metric_deltas"))
                    .contains("MINUTE", "HOUR", "DAY");
            ReleasedHome home =
                    new ReleasedHome(stack, surface, Books.of(stack), RawMessages.read(stack), pseudonym(stack));
            home.assertBooksAreFull();

            HeldClock.hold(stack);
            WAITING.sendFrom(stack, "impressions");
            stack.produce(
                    "impressions",
                    "{\"impression_id\":\"%s\",\"request_id\":\"never\",\"campaign_id\":\"%1$s\",\"win_price\":4}"
                            .formatted(ORPHAN));
            awaitCheckpointed(stack, List.of("impressions", "clicks", "conversions"));
            home.copyAtBothEnds(released);
            return home;
        } finally {
            stack.processes().forEach(ProcessHandle::destroyForcibly);
        }
    }

    /** Traffic of every kind, which the job has counted by the time that this returns. */
    static void generate(Shell command, Stack stack) {
        command.bidlake(
                        "generate",
                        "--requests=2000",
                        "--seed=11",
                        "--history=30m",
                        "--format=mixed",
                        "--duplicate-rate=0.1",
                        "--invalid-rate=0.1",
                        "--win-rate=0.5",
                        "--click-rate=0.3",
                        "--conversion-rate=0.5")
                .ok();
        awaitCheckpointed(stack, RawMessages.TOPICS);
    }

    /** Until a checkpoint covers all that is in the topics, after which the job never reads it again. */
    private static void awaitCheckpointed(Stack stack, List<String> topics) {
        stack.ends(topics).forEach((partition, end) -> {
            if (end > 0) {
                Stack.eventually().untilAsserted(() -> {
                    Long committed = stack.with(deployment -> deployment
                            .admin()
                            .listConsumerGroupOffsets(deployment.jobName())
                            .partitionsToOffsetAndMetadata()
                            .get()
                            .get(partition)
                            .offset());
                    assertThat(committed)
                            .as("the job's offset in %s", partition)
                            .isEqualTo(end);
                });
            }
        });
    }

    /** Old enough to be rolled up into an hour and into a day. */
    private static void sendOldImpressions(Stack stack) {
        String impression =
                "{\"impression_id\":\"old-%d\",\"campaign_id\":\"old\",\"win_price\":2,\"event_timestamp\":\"%s\",\"received_at\":\"%2$s\"}";
        stack.produce(
                "impressions",
                Stream.of(40, 400)
                        .map(days -> impression.formatted(days, Instant.now().minus(Duration.ofDays(days))))
                        .toArray(String[]::new));
    }

    private static String pseudonym(Stack stack) {
        List<String> users =
                stack.lines("SELECT user_id FROM db.bid_requests WHERE request_id = '" + WAITING.name() + "'");
        assertThat(users).singleElement().asString().matches("k1:[0-9a-f]{64}");
        return users.get(0);
    }

    private void assertBooksAreFull() {
        assertThat(books.campaigns()).hasSizeGreaterThan(40);
        assertThat(books.rows()).doesNotContainValue(0L);
        assertThat(books.duplicates()).containsOnlyKeys(RawMessages.TOPICS);
        assertThat(books.invalid()).containsOnlyKeys(RawMessages.TOPICS);
    }

    /** A copy that is taken while every service is frozen holds what a kill at that moment would leave. */
    private void copyAtBothEnds(Shell released) {
        List<String> services = stack.processes().stream()
                .map(process -> Long.toString(process.pid()))
                .toList();
        assertThat(services).hasSizeGreaterThanOrEqualTo(9);
        released.run("sh", "-c", "kill -STOP " + String.join(" ", services)).ok();
        released.run("cp", "-a", stack.home(), copy(End.KILL)).ok();
        released.run("sh", "-c", "kill -CONT " + String.join(" ", services)).ok();

        released.bidlake("down").ok();
        assertThat(stack.processes()).isEmpty();
        released.run("cp", "-a", stack.home(), copy(End.DOWN)).ok();
    }

    /** Puts the home back as that end left it. It has to be in the same place, because checkpoints hold its path. */
    void restore(End end) {
        // Kept for its logs.
        Path used = stack.home().resolveSibling(stack.home().getFileName() + " until " + System.currentTimeMillis());
        stack.shell().run("mv", stack.home(), used).ok();
        stack.shell().run("mv", copy(end), stack.home()).ok();
    }

    private Path copy(End end) {
        return stack.home().resolveSibling(stack.home().getFileName() + " after " + end);
    }
}
