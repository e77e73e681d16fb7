package io.bidlake.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.bidlake.schemas.RawTopic;
import java.io.IOException;
import java.io.Writer;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.codec.digest.DigestUtils;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.api.io.TempDir;

/** Differences are planted in a partner's files, and must be found again. */
@Order(0)
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class DiscrepanciesSuite {
    private static final Instant START = LocalDate.now(ZoneOffset.UTC)
            .minusDays(12)
            .atStartOfDay(ZoneOffset.UTC)
            .toInstant();
    private static final int DAYS = 5;
    private static final int SECONDS = DAYS * 86_400;

    @AutoClose
    private final Stack stack = new Stack("discrepancies");

    private final Random random = new Random(Long.getLong("seed", 1));
    private final StringBuilder log = new StringBuilder("Event ID;Timestamp;Win price\n");
    private final Map<String, Long> counts = new TreeMap<>();
    private final Map<String, BigDecimal> money = new TreeMap<>();
    private Path folder;

    @BeforeAll
    void start(@TempDir Path empty) {
        Stack.assumeTrino();
        folder = empty;
        stack.bidlake("up").ok();
    }

    private void expect(String what, int count, BigDecimal cpm) {
        counts.merge(what, (long) count, Long::sum);
        money.merge(what, cpm.movePointLeft(3), BigDecimal::add);
    }

    private void logs(String id, Instant time, BigDecimal cpm) {
        log.append(id + ";" + time + ";" + cpm.toString().replace('.', ',') + "\n");
    }

    private static String impression(String id, String exchange, Object cpm) {
        return "'impression_id':'%s','exchange':'%s','advertiser_id':'<b>%2$s','publisher_id':'secret-site','campaign_id':'c','win_price':%s,'win_currency':'USD'"
                .formatted(id, exchange, cpm);
    }

    private void plant(Feeds feeds, String id) {
        String cause = id.split("-", -1)[0];
        Instant time = START.plusSeconds(random.nextInt(SECONDS - 1));
        Instant before = START.minusSeconds(random.nextInt(1, 600));
        BigDecimal cpm = BigDecimal.valueOf(random.nextInt(50, 900), 2);
        String ours = switch (cause) {
            case "TEST" -> impression(id, "adx", cpm) + ",'test':1";
            case "AUDIT" -> impression(id, "adx", "'AUDIT'");
            case "BOT" -> impression(id, "adx", cpm) + ",'ua':'Googlebot/2.1'";
            case "ABOVE_BID" -> impression(id, "adx", cpm) + ",'request_id':'" + id + "'";
            case "REJECTED" -> impression(id, "adx", "'-5'");
            default -> impression(id, cause.equals("ONLY_THEIRS") ? "another" : "adx", cpm);
        };
        feeds.at((cause.equals("OURS_EARLIER") ? before : time).toString(), RawTopic.IMPRESSIONS, ours);
        if (!cause.equals("ONLY_OURS")) {
            logs(
                    id,
                    cause.equals("THEIRS_EARLIER") ? before : time,
                    cause.equals("PRICE") ? cpm.add(BigDecimal.ONE) : cpm);
        }
        switch (cause) {
            case "SAME" -> {}
            case "PRICE" -> expect(cause, 0, BigDecimal.ONE);
            case "ONLY_OURS" -> expect(cause, -1, cpm.negate());
            case "THEIRS_EARLIER" -> expect("OTHER_DAY", -1, cpm.negate());
            case "OURS_EARLIER" -> expect("OTHER_DAY", 1, cpm);
            default -> expect(cause, 1, cpm);
        }
        if (cause.equals("REPEATED")) {
            logs(id, time.plusSeconds(1), cpm);
        } else if (cause.equals("ABOVE_BID")) {
            feeds.at(time.toString(), RawTopic.BID_RESPONSES, "'id':'" + id + "','seatbid':[{'bid':[{'price':0.1}]}]");
        }
        if (cause.matches("SAME|PRICE|ONLY_OURS|THEIRS_EARLIER|REPEATED")) {
            expect("ours", 1, cpm);
        }
    }

    private Shell.Result compare(Path file, Object... options) {
        return stack.bidlake(Stream.concat(Stream.of("discrepancies", file), Stream.of(options))
                .toArray());
    }

    @Test
    @Order(1)
    void eachCauseInALogIsFoundWithItsCountAndItsMoney() throws IOException {
        Feeds feeds = new Feeds(stack, 0);
        IntStream.range(0, 300).forEach(index -> plant(feeds, "SAME-" + index));
        Stream.of(
                        "HELD TEST AUDIT BOT REPEATED ABOVE_BID EXPIRED REJECTED OURS_EARLIER THEIRS_EARLIER ONLY_THEIRS ONLY_OURS PRICE"
                                .split(" "))
                .forEach(cause ->
                        IntStream.range(0, random.nextInt(2, 9)).forEach(index -> plant(feeds, cause + "-" + index)));
        plant(feeds, "VOIDED-0");
        feeds.land(RawTopic.BID_RESPONSES, RawTopic.IMPRESSIONS);
        stack.bidlake("void", "impressions", "VOIDED-0", "--note=Agreed").ok();
        Path file = Files.writeString(folder.resolve("log.csv"), log + "Total;;\n");
        String from = "--from=" + LocalDate.ofInstant(START, ZoneOffset.UTC);

        // These two would take retention and another billing.json, which other suites test.
        stack.query("UPDATE db.impressions SET unbillable_reason = split_part(impression_id, '-', 1)"
                + " WHERE regexp_like(impression_id, '^(HELD|EXPIRED)-')");
        Shell.Result result =
                compare(file, "--exchange=adx", from, "--format=json", "--tolerance=5", "--output", folder);

        assertThat(result.exitCode()).as(result.err()).isOne();
        assertThat(result.err()).contains("above the tolerance of 5%").doesNotContain("Left out");
        JsonNode found = Json.parse(result.out());
        assertThat(Api.line(found.get("ours"))).isEqualTo(counts.remove("ours") + "|" + Stack.text(money.get("ours")));
        assertThat(found.get("causes").valueStream().map(Api::line))
                .hasSize(13)
                .containsExactlyInAnyOrderElementsOf(counts.keySet().stream()
                        .map(cause -> cause + "|" + counts.get(cause) + "|" + Stack.text(money.get(cause)))
                        .toList());
        assertThat(Files.readAllLines(folder.resolve("differences.csv")).stream()
                        .skip(1))
                .hasSizeGreaterThan(26)
                .allMatch(line -> line.matches("(\\w+),\\1-.*|OTHER_DAY,\\w+_EARLIER-.*"));
        assertThat(stack.lines("SHOW TABLES FROM db LIKE 'partner_log%'")).isEmpty();
        assertThat(StoredObjects.holding(stack, "ONLY_THEIRS-1"))
                .noneMatch(object -> object.toString().contains("partner_log"));

        stack.bidlake("send", "impressions", folder.resolve("only-theirs.jsonl"))
                .ok();
        stack.awaitLines(
                "SELECT count(*), sum(spend_usd) FROM db.impressions WHERE exchange = 'adx' AND impression_id LIKE 'ONLY_THEIRS%'",
                counts.get("ONLY_THEIRS") + "|" + Stack.text(money.get("ONLY_THEIRS")));
    }

    @Test
    @Order(2)
    void aReportInLosAngelesTimeIsRecognizedAndItsPageShowsAnAdvertiserNoCost() throws IOException {
        Feeds feeds = new Feeds(stack, 0);
        Map<LocalDate, Integer> days = new TreeMap<>();
        for (int index = 0; index < 1_500; index++) {
            Instant time = START.plusSeconds(random.nextInt(SECONDS + 86_400));
            feeds.at(time.toString(), RawTopic.IMPRESSIONS, impression("west-" + index, "west", 2));
            days.merge(LocalDate.ofInstant(time, ZoneId.of("America/Los_Angeles")), 1, Integer::sum);
        }
        feeds.land(RawTopic.IMPRESSIONS);
        Path report = Files.writeString(
                folder.resolve("report.csv"),
                days.entrySet().stream()
                        .skip(1)
                        .limit(DAYS)
                        .map(day -> day.getKey() + ",c," + day.getValue() + ",$"
                                + BigDecimal.valueOf(2L * day.getValue(), 3) + "\n")
                        .collect(Collectors.joining("", "Billing report\n\nDate,Campaign,Impressions,Cost\n", "")));

        assertThat(compare(report, "--exchange=west").ok().out())
                .contains("fits much better in the time zone America/Los_Angeles", "OTHER_DAY")
                .doesNotContain("UNEXPLAINED");
        assertThat(compare(
                                report,
                                "--exchange=west",
                                "--time-zone=America/Los_Angeles",
                                "--tolerance=0",
                                "--format=csv")
                        .ok()
                        .out()
                        .lines()
                        .skip(1))
                .hasSize(2 * DAYS)
                .allMatch(line -> line.matches(".*,(THEIRS|OURS),\\d+,0\\.\\d+,USD"));
        assertThat(compare(report, "--advertiser=<b>west", "--format=html").ok().out())
                .contains("&lt;b&gt;west", "<rect", "Dated on another day", "<td>c</td>")
                .doesNotContain("<b>", "USD", "secret-site", "money");
    }

    @Test
    @Order(3)
    @Tag("nightly")
    void aLogOfFiveMillionRowsIsMatched() throws IOException {
        stack.query("""
                INSERT INTO db.impressions (impression_id, exchange, event_timestamp, win_price, win_currency, multiplier, spend_usd, is_test)
                SELECT to_hex(md5(to_utf8(CAST(n AS varchar)))), 'large', from_unixtime(%d + n / 12), 2, 'USD', 1, 0.002, false
                FROM (SELECT high * 1000 + low AS n FROM UNNEST(sequence(0, 4999)) AS a (high), UNNEST(sequence(0, 999)) AS b (low))""".formatted(START.getEpochSecond()));
        Path file = folder.resolve("large.csv");
        try (Writer out = Files.newBufferedWriter(file)) {
            out.write("impression_id,timestamp,win_price\n");
            for (int row = 700; row < 5_000_700; row++) {
                out.write(DigestUtils.md5Hex("" + row).toUpperCase(Locale.ROOT) + "," + START.plusSeconds(row / 12)
                        + ",2\n");
            }
        }

        Instant start = Instant.now();
        Shell.Result result = compare(file, "--exchange=large", "--format=json");
        System.out.println("FIGURE matching a log of five million rows: " + Duration.between(start, Instant.now()));

        assertThat(result.json().get("causes").valueStream().map(Api::line))
                .containsExactly("ONLY_THEIRS|700|1.4", "ONLY_OURS|-700|-1.4");
    }
}
