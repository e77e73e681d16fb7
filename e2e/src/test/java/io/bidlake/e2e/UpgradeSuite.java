package io.bidlake.e2e;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.SoftAssertions.assertSoftly;

import io.bidlake.local.Service;
import io.bidlake.schemas.RawTopic;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.BeforeParameterizedClassInvocation;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.MethodSource;

/** Today's code on what each release leaves behind. First, so that the shared stack is not running beside its own. */
@Order(0)
@ParameterizedClass
@MethodSource("io.bidlake.e2e.Release#all")
class UpgradeSuite {
    private static ReleasedHome home;
    private static Surface today;

    @Parameter
    Release release;

    @BeforeParameterizedClassInvocation
    static void fillAHome(Release release) throws IOException {
        Stack.assumeTrino();
        release.build();
        home = ReleasedHome.fill(release);
    }

    @Test
    void allCarriesOnAfterAKill() throws IOException {
        home.restore(ReleasedHome.End.KILL);
        try (Stack stack = home.stack()) {
            upgrade(stack);
            releasedConnectorsDeployAndLandRows(stack);

            Books before = booksWithAllOldCampaigns(stack);
            stack.bidlake("maintain").ok();
            assertThat(Books.of(stack)).isEqualTo(before);
            stack.bidlake("verify").ok();
        }
    }

    /** Without new connectors and upkeep, which meet the same tables as after a kill. */
    @Test
    void allCarriesOnAfterACleanDown() throws IOException {
        home.restore(ReleasedHome.End.DOWN);
        try (Stack stack = home.stack()) {
            upgrade(stack);

            booksWithAllOldCampaigns(stack);
            stack.bidlake("verify").ok();
        }
    }

    @Test
    void everyNameOfTheReleaseStillExists() throws IOException {
        if (today == null) {
            // On a new home, because an upgraded one keeps the release's tables and views whatever today's code makes.
            try (Stack stack = Stack.forLittleTraffic("new beside the releases")) {
                stack.bidlake("up").ok();
                ReleasedHome.generate(stack.shell(), stack);
                // A scrape does not wait long for Trino, so this gauge may miss the first ones.
                Stack.eventually()
                        .untilAsserted(() -> assertThat(stack.metrics()).contains("bidlake_provisional_events"));
                today = Surface.of(stack.shell(), stack);
            }
        }

        assertSoftly(softly -> {
            for (Surface.Kind kind : Surface.Kind.values()) {
                softly.assertThat(home.surface().names(kind))
                        .as("%s of %s", kind, release)
                        .hasSizeGreaterThan(kind.floor);
                softly.assertThat(home.surface().names(kind))
                        .as("%s of %s that are gone", kind, release)
                        .filteredOn(name -> !today.names(kind).contains(name))
                        .isEmpty();
            }
        });
    }

    private void upgrade(Stack stack) throws IOException {
        stack.bidlake("up").ok();
        // Also shows that the waiting events are in no table yet.
        assertThat(Books.of(stack)).isEqualTo(home.books());

        oldMessagesAreDuplicates(stack);
        stateStillJoinsAndAddedColumnsStillFill(stack);
    }

    private static Books booksWithAllOldCampaigns(Stack stack) {
        Books books = Books.of(stack);
        assertThat(books.campaigns())
                .containsAll(home.books().campaigns().stream()
                        .filter(line -> !line.startsWith("cut-after-"))
                        .toList());
        return books;
    }

    /** What was invalid is so again, unless its fault was a price that now costs only its imp or bid. All else is a duplicate. */
    private static void oldMessagesAreDuplicates(Stack stack) {
        Books old = home.books();
        Map<String, Long> mendable = new HashMap<>();
        RawTopic.names()
                .forEach(topic -> mendable.put(
                        topic,
                        stack.count(
                                "quarantine.rejected_events WHERE source_topic LIKE 'bid-%' AND detail LIKE '% is negative' AND source_topic = '"
                                        + topic + "'")));
        RawMessages again = home.messages().judgedAlike(stack);
        HeldClock.letGo(stack);
        again.sendAgain(stack);

        Stack.eventually().untilAsserted(() -> {
            Map<String, Long> duplicates = Books.duplicates(stack);
            Map<String, Long> invalid = Books.invalid(stack);
            assertThat(old.invalid()).hasSameSizeAs(RawMessages.TOPICS).allSatisfy((topic, count) -> {
                long twice = 2 * count - (home.messages().count(topic) - again.count(topic));
                assertThat(invalid.get(topic))
                        .as("other rejects of %s", topic)
                        .isBetween(twice - mendable.get(topic), twice);
                assertThat(duplicates.get(topic) + invalid.get(topic))
                        .as("all rejects of %s", topic)
                        .isEqualTo(old.duplicates().get(topic) + count + again.count(topic));
            });
        });
    }

    private void stateStillJoinsAndAddedColumnsStillFill(Stack stack) throws IOException {
        ReleasedHome.UNFINISHED.forEach((funnel, topic) -> funnel.sendFrom(stack, topic));
        AddedColumns.send(stack, "evolved-after");

        ReleasedHome.WAITING.awaitLanded(stack, home.pseudonym());
        stack.awaitLines(
                "SELECT is_matched, spend_usd FROM db.impressions WHERE impression_id = '" + ReleasedHome.ORPHAN + "'",
                "false|0.004");
        ReleasedHome.UNFINISHED.keySet().forEach(funnel -> funnel.awaitLanded(stack, home.pseudonym()));
        AddedColumns.awaitFilled(stack, ReleasedHome.EVOLVED, release);
        AddedColumns.awaitFilled(stack, "evolved-after", release);
    }

    private void releasedConnectorsDeployAndLandRows(Stack stack) throws IOException {
        List<Path> files = release.connectorFiles();
        assertThat(files).hasSizeGreaterThanOrEqualTo(10);
        String connectors = stack.url(Service.CONNECT) + "/connectors";
        for (Path file : files) {
            curl(stack, "-X", "DELETE", connectors + "/" + name(file));
        }
        for (Path file : files) {
            curl(stack, "-H", "Content-Type: application/json", "-d", "@" + file, connectors);
        }

        Funnel funnel = new Funnel("redeployed");
        funnel.sendAll(stack);
        stack.produce("bid-responses", "{\"id\":\"redeployed-no-bid\",\"nbr\":1}");
        stack.produce("clicks", "redeployed, and no JSON");

        funnel.awaitLanded(stack, home.pseudonym());
        stack.awaitLines("SELECT rule FROM db.flagged_events WHERE event_id = 'redeployed'", "gambling");
        stack.awaitLines("SELECT no_bid_reason FROM db.no_bids WHERE request_id = 'redeployed-no-bid'", "1");
        stack.awaitLines(
                "SELECT source_topic FROM quarantine.rejected_events WHERE from_utf8(payload) LIKE 'redeployed%'",
                "clicks");
        for (Path file : files) {
            String status = "/connectors/" + name(file) + "/status";
            Stack.eventually()
                    .untilAsserted(
                            () -> assertThat(stack.get(Service.CONNECT, status).findValuesAsText("state"))
                                    .as("%s and its tasks", file)
                                    .hasSizeGreaterThan(1)
                                    .containsOnly("RUNNING"));
        }
    }

    private static String name(Path connectorFile) throws IOException {
        return Json.parse(Files.readString(connectorFile)).path("name").asText();
    }

    /** Connect refuses changes while it rebalances after the one before. */
    private static void curl(Stack stack, String... arguments) {
        stack.shell()
                .run(Stream.concat(
                                Stream.of("curl", "-fsS", "--retry", "5", "--retry-all-errors"), Stream.of(arguments))
                        .toArray())
                .ok();
    }
}
