package io.bidlake.e2e;

import static io.bidlake.schemas.RawTopic.BID_REQUESTS;
import static io.bidlake.schemas.RawTopic.BID_RESPONSES;
import static io.bidlake.schemas.RawTopic.IMPRESSIONS;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** Each order of {@code void}, {@code settle}, {@code repair} and {@code erase}, for a person of its own. */
class ErasureOrdersSuite {
    /** By the commands' initials. Each of their 24 orders is a run of four letters in it. */
    private static final String COMMANDS = "vsrevsrvesrvservsvresvrsevrsversv";

    private static final int LENGTH = 4;

    @AutoClose
    private final Stack stack = Stack.forLittleTraffic("erasure orders");

    private final Feeds feeds = new Feeds(stack, 1);

    @Test
    void noObjectHoldsAPersonAfterTheErasureOrAfterAnyCommandThatFollowsIt() throws IOException {
        Stack.assumeTrino();
        stack.bidlake("up").ok();
        // A person is known by the step at which its order starts.
        List<Integer> people = IntStream.rangeClosed(0, COMMANDS.length() - LENGTH)
                .filter(start -> orderOf(start).chars().distinct().count() == LENGTH)
                .boxed()
                .toList();
        assertThat(people.stream().map(ErasureOrdersSuite::orderOf)).hasSize(24).doesNotHaveDuplicates();
        for (int person : people) {
            feeds.at(
                    0,
                    BID_REQUESTS,
                    "'id':'r%d','imp':[{'id':'1'},{'id':'2'}],'user':{'id':'person-%1$d-x'}".formatted(person));
            Stream.of("voided", "lost")
                    .forEach(kind -> feeds.at(
                            1,
                            IMPRESSIONS,
                            "'impression_id':'%s%d','request_id':'r%2$d','imp_id':'%d','user_id':'person-%2$d-x','win_price':1"
                                    .formatted(kind, person, kind.equals("lost") ? 1 : 2)));
        }
        feeds.land(BID_REQUESTS, IMPRESSIONS);
        Map<Object, Object> pseudonyms =
                stack.query("SELECT DISTINCT request_id, substr(user_id, 4, 12) FROM db.bid_requests").stream()
                        .collect(Collectors.toMap(row -> row.get(0), row -> row.get(1)));
        assertThat(StoredObjects.holding(stack, (String) pseudonyms.get("r0"))).isNotEmpty();

        List<String> erased = new ArrayList<>();
        for (int step = 0; step < COMMANDS.length(); step++) {
            int now = step;
            List<Integer> theirs = people.stream()
                    .filter(start -> start <= now && now < start + LENGTH)
                    .toList();
            run(COMMANDS.charAt(step), theirs, step % 2 == 0);
            if (COMMANDS.charAt(step) == 'e') {
                theirs.forEach(person ->
                        erased.addAll(List.of("person-" + person + "-x", (String) pseudonyms.get("r" + person))));
            }
            assertThat(StoredObjects.holding(stack, erased.toArray(String[]::new)))
                    .as("after %s", COMMANDS.substring(0, step + 1))
                    .isEmpty();
        }
        assertThat(
                        stack.lines(
                                "SELECT count(*), count(user_id), count(creative_id), count_if(unbillable_reason = 'VOIDED') FROM db.impressions"))
                .containsExactly("48|0|48|24");
        stack.bidlake("verify").ok();
    }

    private static String orderOf(int start) {
        return COMMANDS.substring(start, start + LENGTH);
    }

    /** Gives the command something to do for each of the people. */
    private void run(char command, List<Integer> people, boolean isKilledFirst) throws IOException {
        switch (command) {
            case 'v' ->
                stack.bidlake(Stream.concat(
                                        Stream.of("void", "--note=Refunded", "impressions"),
                                        people.stream().map(person -> "voided" + person))
                                .toArray())
                        .ok();
            case 's' -> {
                people.forEach(person -> feeds.at(
                        0,
                        BID_RESPONSES,
                        "'id':'r%d','seatbid':[{'bid':[{'id':'1','impid':'1','price':3,'crid':'late'},{'id':'2','impid':'2','price':3,'crid':'late'}]}]"
                                .formatted(person)));
                feeds.land(BID_RESPONSES);
                assertThat(stack.bidlake("settle").ok().out()).contains("of db.impressions");
            }
            case 'r' -> {
                stack.query("DELETE FROM db.impressions WHERE impression_id IN ("
                        + people.stream().map(person -> "'lost" + person + "'").collect(Collectors.joining(", "))
                        + ")");
                assertThat(stack.bidlake("repair").ok().out()).contains("Landed");
            }
            default -> {
                Path ids = Files.write(
                        stack.home().resolve("ids.csv"),
                        Stream.concat(Stream.of("user_id"), people.stream().map(person -> "person-" + person + "-x"))
                                .toList());
                if (isKilledFirst) {
                    new TrinoQueries(stack).killAt("UPDATE \"db\".\"impressions\"", "erase", "--from", ids);
                }
                stack.bidlake("erase", "--from", ids).ok();
            }
        }
    }
}
