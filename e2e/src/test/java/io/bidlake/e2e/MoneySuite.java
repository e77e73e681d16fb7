package io.bidlake.e2e;

import static io.bidlake.schemas.RawTopic.BID_RESPONSES;
import static io.bidlake.schemas.RawTopic.CONVERSIONS;
import static io.bidlake.schemas.RawTopic.IMPRESSIONS;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.OutputStream;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.YearMonth;
import java.util.List;
import java.util.Random;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.api.io.TempDir;

/** A new user's first months, under default settings. The first month's values are worked out by hand. */
@Order(0)
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class MoneySuite {
    private static final String RATES = "Date,USD,JPY,GBP\n2024-11-27,%s,180,0.87\n2025-02-01,1.25,180,0.87\n";

    @AutoClose
    private final Stack stack = Stack.forLittleTraffic("money");

    private final Feeds feeds = new Feeds(stack, 0);
    private Path config;

    @BeforeAll
    void start(@TempDir Path folder) throws IOException {
        Stack.assumeTrino();
        config = folder;
        Files.copy(Shell.ROOT.resolve("config/example-rates.csv"), config.resolve("example-rates.csv"));
        Feeds.config(config, "budgets.csv", "campaign_id,daily_budget_usd\nbudgeted,10\n");
        stack.shell()
                .with("BIDLAKE_CONFIG", config.toString())
                // This stands in for waiting an hour before each resend. It leaves more to settlement, whose windows
                // are the defaults.
                .with("BIDLAKE_JOB_OPTIONS", "--horizon 2s --join-wait 1s")
                .bidlake("up")
                .ok();
    }

    /** Its producer has had it for so long after it happened. */
    private Feeds shown(String id, String advertiser, int dollars, String time, Duration late, String more) {
        return feeds.at(
                time,
                IMPRESSIONS,
                "'impression_id':'%s','advertiser_id':'%s','win_price':%d,'received_at':'%s'%s"
                        .formatted(
                                id,
                                advertiser,
                                dollars * 1_000,
                                Instant.parse(time).plus(late),
                                more));
    }

    private void logOfJanuary() {
        IntStream.rangeClosed(1, 31)
                .forEach(day ->
                        shown("log-" + day, "log", 5, "2025-01-%02dT12:00:00Z".formatted(day), Duration.ZERO, ""));
    }

    private String refusal(Object... command) {
        Shell.Result result = stack.bidlake(command);
        assertThat(result.exitCode()).as(result.out()).isOne();
        return result.out() + result.err();
    }

    private void awaitBillable(String... byAdvertiser) {
        stack.awaitLines(
                "SELECT advertiser_id, sum(billable_spend_usd) FROM db.metrics_day WHERE advertiser_id NOT LIKE 'seeded%' GROUP BY 1",
                byAdvertiser);
    }

    @Test
    @Order(1)
    void whatIsLateOrSharesAnIdIsBilledAndWhatComesAgainIsNot() {
        String noon = "2025-01-02T12:00:00Z";
        feeds.asBackfill(false);
        logOfJanuary();
        shown("prompt", "late", 5, noon, Duration.ZERO, "");
        shown("hours", "late", 5, noon, Duration.ofHours(3), "");
        shown("months", "late", 7, noon, Duration.ofDays(91), "");
        shown("1001", "a", 2, noon, Duration.ZERO, ",'publisher_id':'p'");
        shown("1001", "b", 3, noon, Duration.ZERO, ",'publisher_id':'q'");
        shown("euros", "europe", 100, noon, Duration.ZERO, ",'win_currency':'EUR'")
                .at(
                        noon,
                        CONVERSIONS,
                        "'conversion_id':'days','advertiser_id':'late','cost_usd':5,'received_at':'2025-01-05T12:00:00Z'")
                .land(IMPRESSIONS, CONVERSIONS);
        stack.bidlake("settle").ok();
        feeds.asBackfill(false);
        IntStream.rangeClosed(1, 31)
                .forEach(day -> shown(
                        "log-" + day,
                        "log",
                        5,
                        Instant.parse(noon)
                                .plus(Duration.ofDays(day + 2 + day % 3))
                                .toString(),
                        Duration.ZERO,
                        ""));
        feeds.land(IMPRESSIONS);

        assertThat(refusal("verify")).contains("DOUBLED ID: log-", "(31 in all)");
        assertThat(stack.bidlake("settle").ok().out()).contains("billable spend -155 USD");

        awaitBillable("late|15", "a|2", "b|3", "log|155", "europe|0");
        assertThat(stack.bidlake("verify").ok().out())
                .containsPattern("unpriced +1 ")
                .containsPattern("unmatched +0 ")
                .containsPattern("TOO_LATE +1 +7 ");
        assertThat(stack.bidlake("status").out()).containsPattern("TOO_LATE +1 +7 ");
    }

    @Test
    @Order(2)
    void aMistypedRateWaitsAndNeitherRetentionNorAVoidGetsPastIt() throws IOException {
        Feeds.config(config, "rates.csv", RATES.formatted("1.1"));
        assertThat(stack.bidlake("settle").ok().out()).contains("billable spend +110 USD");
        Feeds.config(config, "rates.csv", RATES.formatted("11"));

        assertThat(stack.bidlake("maintain", "--retention=facts", "--accept=deletion,unbilled")
                        .out())
                .contains("changed rates. It needs --accept=correction", "Some of them are not settled yet");
        assertThat(stack.count("db.impressions")).isEqualTo(67);
        assertThat(refusal("void", "impressions", "log-9", "--note=Refunded")).contains("Nothing was recorded.");
        assertThat(stack.count("db.voids")).isZero();
        assertThat(refusal("close", "2025-01", "--dry-run"))
                .contains("changed rates")
                .containsPattern("Total +155.00");

        Feeds.config(config, "rates.csv", RATES.formatted("1.1"));
        assertThat(refusal("maintain", "--retention=facts"))
                .contains("--accept=deletion,unbilled", "37 events that no statement has");
        assertThat(stack.count("db.impressions")).isEqualTo(67);
    }

    @Test
    @Order(3)
    void aVoidAsksWhichEventIsMeantAndItsUndoLasts() {
        assertThat(refusal("void", "impressions", "1001", "--note=Refunded")).contains("the id of 2 events");

        stack.undo(stack.bidlake("void", "impressions", "1001", "--publisher=q", "--note=A mistake")
                .ok()
                .out());
        assertThat(stack.bidlake("void", "impressions", "log-9", "--note=Refunded")
                        .ok()
                        .out())
                .contains("billable spend -5 USD");

        awaitBillable("late|15", "a|2", "b|3", "log|150", "europe|110");
    }

    @Test
    @Order(4)
    void closingNamesRejectedMoneyAndAStoppedSeriesAndAKilledOneIsNoEmptyMonth() {
        assertThat(refusal("close", "2025-01", "--accept=rejected"))
                .contains(
                        "Rejected: 1 event as TOO_LATE, with 7 USD of spend",
                        "EUR from 2025-01-02 on",
                        "./bidlake close 2025-01 --accept=rejected,stale-rates");
        assertThat(stack.lines("SELECT warnings FROM db.impressions WHERE impression_id = 'euros'"))
                .containsExactly("[win_currency:stale_rate]");

        new TrinoQueries(stack).killAt("MERGE INTO db.closings", "close", "2025-01", "--accept=rejected,stale-rates");
        stack.awaitLines("SELECT period FROM db.closings", "2025-01");
        assertThat(new Api(stack).text("/api/v1/statements?period=2025-01")).contains("has not written its lines");
        stack.bidlake("close", "2025-01").ok();

        assertThat(stack.lines("SELECT party_id, amount FROM db.statement_lines"))
                .containsExactlyInAnyOrder("late|15", "a|2", "b|3", "log|150", "europe|110", "p|2", "q|3");
    }

    @Test
    @Order(5)
    void aLogThatIsSentAgainAfterRetentionIsHeldUntilItIsReleased() {
        stack.bidlake("maintain", "--retention=facts", "--accept=deletion").ok();
        assertThat(stack.count("db.impressions WHERE event_timestamp < DATE '2025-02-01'"))
                .isZero();
        feeds.asBackfill(true);
        logOfJanuary();
        feeds.land(IMPRESSIONS);

        assertThat(stack.bidlake("maintain", "--retention=facts").ok().out()).contains("spares the held events");

        assertThat(stack.count("db.impressions WHERE unbillable_reason = 'HELD'"))
                .isEqualTo(31);
        stack.awaitLines(
                "SELECT sum(impressions), sum(billable_spend_usd) FROM db.metrics_day WHERE advertiser_id = 'log'",
                "62|150");
        assertThat(stack.bidlake("release", "--from=2025-01-01", "--to=2025-01-01", "--note=It is another")
                        .ok()
                        .out())
                .contains("Released 1 event.", "billable spend +5 USD");
        stack.bidlake("maintain", "--retention=facts", "--accept=held").ok();
        assertThat(stack.bidlake("verify").ok().out()).containsPattern("2025-01 +280 +\\+ +0 +\\+ +5 += +5 +\\+ +280");
    }

    @Test
    @Tag("nightly")
    @Order(6)
    void theMoneySentInAMonthIsWhatWasBilledPlusWhatClosingNamed() {
        UntidyMoney traffic = new UntidyMoney(feeds, new Random(Long.getLong("seed", 1)));
        for (YearMonth month : List.of(YearMonth.of(2025, 2), YearMonth.of(2025, 3))) {
            BigDecimal sent = traffic.send(month);

            String report = stack.bidlake("close", month, "--accept=rejected,no-advertiser,stale-rates")
                    .ok()
                    .out();
            stack.bidlake("maintain", "--retention=facts,quarantine", "--accept=deletion,held")
                    .ok();

            assertThat(report).contains("No advertiser", "TOO_LATE", "MISSING_FIELD");
            BigDecimal named = Pattern.compile("with (\\S+) USD of spend")
                    .matcher(report)
                    .results()
                    .map(amount -> new BigDecimal(amount.group(1)))
                    .reduce(BigDecimal.ZERO, BigDecimal::add);
            // The held rest of January's log is named too, until the retention above has taken it.
            BigDecimal rest = BigDecimal.valueOf(month.getMonthValue() == 2 ? 150 : 0);
            assertThat(stack.lines(
                            "SELECT sum(amount_usd) FROM db.statement_lines WHERE party_id LIKE 'seeded%' AND period = '"
                                    + month + "'"))
                    .as(report)
                    .containsExactly(Stack.text(sent.add(rest).subtract(named)));
        }
    }

    @Test
    @Tag("nightly")
    @Order(7)
    void lateMoneyOfAClosedMonthThatNobodyOwesIsKeptUntilAClosingHasNamedIt() {
        feeds.asBackfill(true)
                .at(
                        "2025-03-05T12:00:00Z",
                        IMPRESSIONS,
                        "'impression_id':'nobodys','win_price':4000,'received_at':'2025-03-05T12:00:00Z'")
                .land(IMPRESSIONS);
        stack.bidlake("release", "--note=It is new").ok();

        assertThat(stack.bidlake("maintain", "--retention=facts").ok().out()).contains("the next close must name");
        assertThat(stack.bidlake("close", "2025-04", "--accept=no-advertiser")
                        .ok()
                        .out())
                .contains("No advertiser: 1 event, with 4 USD");
        assertThat(stack.bidlake("close", "2025-05", "--dry-run").ok().out())
                .doesNotContain("No advertiser", "Rejected");
    }

    @Test
    @Order(9)
    void spendWhoseBidsCameLateRaisesABudgetAlert() {
        String now = Instant.now().toString();
        feeds.asBackfill(false)
                .at(now, IMPRESSIONS, "'impression_id':'over','request_id':'over','win_price':30000")
                .at(
                        now,
                        BID_RESPONSES,
                        "'id':'over','seatbid':[{'bid':[{'price':30000,'cid':'budgeted','ext':{'advertiser_id':'a'}}]}]")
                .land(IMPRESSIONS)
                .land(BID_RESPONSES);

        stack.bidlake("settle").ok();

        stack.awaitLines(
                "SELECT campaign_id, advertiser_id, alert_type, severity, observed FROM db.alerts",
                "budgeted|a|BUDGET|CRITICAL|30.0");
    }

    @Test
    @Order(8)
    void anInterruptedSendSaysHowFarItCame() throws IOException {
        Shell.Running send = stack.shell().startBidlake("send", "clicks", "--exchange=adx", "-");
        try (OutputStream clicks = send.process().getOutputStream()) {
            // More than is read ahead to tell the format.
            for (int click = 0; click < 2_000; click++) {
                clicks.write("{\"click_id\":\"piped-%d\",\"note\":\"%s\"}\n"
                        .formatted(click, "x".repeat(500))
                        .getBytes(UTF_8));
            }
            clicks.flush();
            stack.awaitLines("SELECT exchange FROM db.clicks WHERE click_id = 'piped-0'", "adx");
            send.process().toHandle().destroy();

            assertThat(send.finish().err())
                    .containsPattern("Interrupted. All up to standard input, line \\d+ was sent.");
        }
    }
}
