package io.bidlake.generator;

import static java.util.Objects.requireNonNullElse;
import static picocli.CommandLine.Help.Visibility.ALWAYS;

import io.bidlake.schemas.RawTopic;
import io.bidlake.settings.Durations;
import java.time.Duration;
import java.time.Instant;
import java.util.EnumSet;
import java.util.Map;
import java.util.OptionalLong;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** What to generate. Each setting is a flag, and most are also an environment variable. */
public final class Traffic {
    /** How messages are written. */
    public enum Format {
        AVRO,
        JSON,
        MIXED
    }

    private static final double WAVE_DEPTH = 0.45;
    private static final Duration UNPACED_HISTORY = Duration.ofMinutes(10);

    /** A bidder whose currency has no rate bids in dollars. */
    Predicate<String> hasRate = currency -> true;

    @Option(
            names = "--requests",
            paramLabel = "N",
            description = "Stop after this many bid requests. Default: run until Ctrl-C.")
    long requests = Long.MAX_VALUE;

    @Option(
            names = "--rate",
            paramLabel = "R",
            defaultValue = "${env:EVENTS_PER_SECOND:-100}",
            showDefaultValue = ALWAYS,
            description = "Bid requests a second; 0 for full speed. EVENTS_PER_SECOND.")
    double rate;

    @Option(
            names = "--seed",
            paramLabel = "S",
            description = "The same seed gives the same funnel. Default: a random one.")
    long seed = new SplittableRandom().nextInt(1_000_000);

    @Option(
            names = "--history",
            paramLabel = "DURATION",
            description = "Spread the requests over this much of the past, such as 6h, and send them at full speed.")
    @Nullable
    Duration history;

    @Option(
            names = "--waves",
            paramLabel = "N",
            description = "Let the history's traffic rise and fall this many times. Default: it is even.")
    int waves;

    @Option(
            names = "--until",
            paramLabel = "INSTANT",
            description = "Where the history ends. With a seed, it fixes every byte. Default: now.")
    @Nullable
    Instant until;

    @Option(
            names = "--start",
            paramLabel = "INSTANT",
            description = "When the first request is made. With a seed, it fixes every byte, also at a --rate.")
    @Nullable
    Instant start;

    @Option(
            names = "--format",
            defaultValue = "${env:EVENT_FORMAT:-avro}",
            showDefaultValue = ALWAYS,
            description = "avro, json or mixed. EVENT_FORMAT.")
    Format format = Format.AVRO;

    @Option(
            names = "--bid-response-rate",
            paramLabel = "SHARE",
            defaultValue = "${env:BID_RESPONSE_RATE:-0.60}",
            showDefaultValue = ALWAYS,
            description = "Requests that get a bid. BID_RESPONSE_RATE.")
    double bidResponseRate;

    @Option(
            names = "--win-rate",
            paramLabel = "SHARE",
            defaultValue = "${env:WIN_RATE:-0.15}",
            showDefaultValue = ALWAYS,
            description = "Imps with a bid that become an impression. WIN_RATE.")
    double winRate;

    @Option(
            names = "--click-rate",
            paramLabel = "SHARE",
            defaultValue = "${env:CLICK_RATE:-0.02}",
            showDefaultValue = ALWAYS,
            description = "Impressions that are clicked. CLICK_RATE.")
    double clickRate;

    @Option(
            names = "--conversion-rate",
            paramLabel = "SHARE",
            defaultValue = "${env:CONVERSION_RATE:-0.15}",
            showDefaultValue = ALWAYS,
            description = "Clicks that lead to a conversion. CONVERSION_RATE.")
    double conversionRate;

    @Option(
            names = "--tracking-rate",
            paramLabel = "SHARE",
            defaultValue = "${env:TRACKING_RATE:-0.25}",
            showDefaultValue = ALWAYS,
            description = "Campaigns that send tracking events: wins, losses, viewability and video. TRACKING_RATE.")
    double trackingRate;

    @Option(
            names = "--duplicate-rate",
            paramLabel = "SHARE",
            defaultValue = "${env:DUPLICATE_RATE:-0.005}",
            showDefaultValue = ALWAYS,
            description = "Messages that are sent twice. DUPLICATE_RATE.")
    double duplicateRate;

    @Option(
            names = "--invalid-rate",
            paramLabel = "SHARE",
            defaultValue = "${env:INVALID_RATE:-0.005}",
            showDefaultValue = ALWAYS,
            description = "Messages that are followed by a bad one. INVALID_RATE.")
    double invalidRate;

    @Option(
            names = "--late-rate",
            paramLabel = "SHARE",
            defaultValue = "${env:LATE_RATE:-0.01}",
            showDefaultValue = ALWAYS,
            description = "Auctions that are reported 6 to 55 minutes late. LATE_RATE.")
    double lateRate;

    @Option(
            names = "--disorder-rate",
            paramLabel = "SHARE",
            defaultValue = "${env:DISORDER_RATE:-0.02}",
            showDefaultValue = ALWAYS,
            description = "Messages that are held up for as much as 2 s. DISORDER_RATE.")
    double disorderRate;

    @Option(
            names = "--test-rate",
            paramLabel = "SHARE",
            defaultValue = "${env:TEST_RATE:-0.005}",
            showDefaultValue = ALWAYS,
            description = "Auctions with test=1. TEST_RATE.")
    double testRate;

    @Option(
            names = "--campaigns",
            paramLabel = "N",
            defaultValue = "${env:CAMPAIGNS:-40}",
            showDefaultValue = ALWAYS,
            description = "Number of campaigns. CAMPAIGNS.")
    int campaigns;

    @Option(
            names = "--hot-campaign-share",
            paramLabel = "SHARE",
            description = "Auctions in which the first campaign is the only buyer.")
    double hotCampaignShare;

    @Option(
            names = "--anomaly",
            split = ",",
            paramLabel = "KIND",
            description =
                    "Add a campaign that goes wrong for 3 minutes after 15 normal ones: ${COMPLETION-CANDIDATES}. At a --rate, those 15 are sent first, as history.")
    Set<Anomaly> anomalies = EnumSet.noneOf(Anomaly.class);

    @Option(
            names = "--simulate-clock",
            description = "Stamp Kafka records with their simulated time, as if the history had been sent live.")
    boolean simulateClock;

    @Mixin
    Untidiness untidiness = new Untidiness();

    @Mixin
    Delivery delivery = new Delivery();

    @Option(
            names = "--topic-bid-requests",
            paramLabel = "TOPIC",
            defaultValue = "${env:TOPIC_BID_REQUESTS:-bid-requests}",
            description = "TOPIC_BID_REQUESTS.")
    String requestsTopic = "";

    @Option(
            names = "--topic-bid-responses",
            paramLabel = "TOPIC",
            defaultValue = "${env:TOPIC_BID_RESPONSES:-bid-responses}",
            description = "TOPIC_BID_RESPONSES.")
    String responsesTopic = "";

    @Option(
            names = "--topic-impressions",
            paramLabel = "TOPIC",
            defaultValue = "${env:TOPIC_IMPRESSIONS:-impressions}",
            description = "TOPIC_IMPRESSIONS.")
    String impressionsTopic = "";

    @Option(
            names = "--topic-clicks",
            paramLabel = "TOPIC",
            defaultValue = "${env:TOPIC_CLICKS:-clicks}",
            description = "TOPIC_CLICKS.")
    String clicksTopic = "";

    @Option(
            names = "--topic-conversions",
            paramLabel = "TOPIC",
            defaultValue = "${env:TOPIC_CONVERSIONS:-conversions}",
            description = "TOPIC_CONVERSIONS.")
    String conversionsTopic = "";

    @Option(
            names = "--topic-tracking-events",
            paramLabel = "TOPIC",
            defaultValue = "${env:TOPIC_TRACKING_EVENTS:-tracking-events}",
            description = "TOPIC_TRACKING_EVENTS.")
    String trackingTopic = "";

    /** The traffic that these flags, and the environment, describe. */
    public static Traffic of(String... flags) {
        Traffic traffic = new Traffic();
        new CommandLine(traffic)
                .setCaseInsensitiveEnumValuesAllowed(true)
                .registerConverter(Duration.class, Durations::parse)
                .parseArgs(flags);
        return traffic;
    }

    /** Empty if there is no end. */
    public OptionalLong requests() {
        return requests == Long.MAX_VALUE ? OptionalLong.empty() : OptionalLong.of(requests);
    }

    /** False if the run goes to files. */
    public boolean needsKafka() {
        return delivery.output == null;
    }

    /** Throws {@link IllegalArgumentException} with the flag at fault. */
    public void validate() {
        Map.of(
                        "--bid-response-rate",
                        bidResponseRate,
                        "--win-rate",
                        winRate,
                        "--click-rate",
                        clickRate,
                        "--duplicate-rate",
                        duplicateRate,
                        "--invalid-rate",
                        invalidRate,
                        "--late-rate",
                        lateRate,
                        "--disorder-rate",
                        disorderRate,
                        "--test-rate",
                        testRate,
                        "--conversion-rate",
                        conversionRate,
                        "--hot-campaign-share",
                        hotCampaignShare)
                .forEach(Traffic::requireShare);
        requireShare("--tracking-rate", trackingRate);
        for (Untidiness.Kind kind : Untidiness.Kind.values()) {
            requireShare(kind.flag(), untidiness.share(kind));
        }
        delivery.validate();
        require(requests > 0, "--requests must be at least 1");
        require(rate >= 0 && Double.isFinite(rate), "--rate must be 0 or more");
        require(campaigns >= 1 && campaigns <= 1_000_000, "--campaigns must be between 1 and 1000000");
        require(isPaced() || requests().isPresent(), "--history, --output and --rate 0 need --requests");
        require(waves == 0 || (waves > 0 && !isPaced()), "--waves takes a positive number, and --history or --rate 0");
        require(until == null || !isPaced(), "--until needs --history or --rate 0");
        require(until == null || !until.isAfter(Instant.now()), "--until must not be in the future");
        require(start == null || until == null, "--start and --until do not go together");
        long now = System.currentTimeMillis();
        require(
                isPaced() || start(now) + span() + stampedLag() <= now,
                "--start or --until must let the history end by now, and with --simulate-clock its --lag too");
    }

    private static void requireShare(String flag, double share) {
        require(share >= 0 && share <= 1, flag + " must be between 0 and 1");
    }

    static void require(boolean holds, String problem) {
        if (!holds) {
            throw new IllegalArgumentException(problem);
        }
    }

    boolean isPaced() {
        return history == null && rate > 0 && needsKafka();
    }

    /** Simulated milliseconds from the first request to that one. */
    long offsetOf(long request) {
        if (isPaced()) {
            return (long) ((double) request * (1000 / rate));
        }
        double even = (double) request * ((double) span() / (double) requests);
        double radiansPerMilli = 2 * Math.PI * waves / (double) span();
        // Time runs faster and slower than the count of requests, but never backwards.
        return waves == 0
                ? (long) even
                : Math.round(even + WAVE_DEPTH * Math.sin(even * radiansPerMilli) / radiansPerMilli);
    }

    /** The simulated time of the first request. */
    long start(long now) {
        if (start != null) {
            return start.toEpochMilli();
        }
        return isPaced() ? now : (until == null ? now - stampedLag() : until.toEpochMilli()) - span();
    }

    /** The history must end this long ago, because the job ignores record times in the future. */
    private long stampedLag() {
        return simulateClock ? delivery.longestLag() : 0;
    }

    private long span() {
        return requireNonNullElse(history, UNPACED_HISTORY).toMillis();
    }

    String topic(RawTopic topic) {
        return switch (topic) {
            case BID_REQUESTS -> requestsTopic;
            case BID_RESPONSES -> responsesTopic;
            case IMPRESSIONS -> impressionsTopic;
            case CLICKS -> clicksTopic;
            case CONVERSIONS -> conversionsTopic;
            case TRACKING_EVENTS -> trackingTopic;
        };
    }
}
