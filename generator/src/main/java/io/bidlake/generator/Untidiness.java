package io.bidlake.generator;

import static java.util.Objects.requireNonNullElse;

import java.util.Locale;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** How often traffic is valid, and yet easy to bill wrongly. */
final class Untidiness {
    /** Each has a flag of its name, and a share that {@code --untidy} gives it. */
    enum Kind {
        DELAYED_VIDEO(0.1),
        SPLIT(0.3),
        REPEAT(0.05),
        BOT(0.02),
        MICROS(0.005),
        SHARED_USER(0.03),
        SPARSE(0.1);

        private final double usualShare;

        Kind(double usualShare) {
            this.usualShare = usualShare;
        }

        String flag() {
            return "--" + name().toLowerCase(Locale.ROOT).replace('_', '-') + "-rate";
        }
    }

    @Option(names = "--untidy", description = "Switch on those of the next seven rates that are not given.")
    boolean untidy;

    @Option(
            names = "--delayed-video-rate",
            paramLabel = "SHARE",
            defaultValue = "${env:DELAYED_VIDEO_RATE}",
            description =
                    "Video impressions that come 1 to 6 hours after their auction, and clicks that come as long after their impression, if the run lasts. DELAYED_VIDEO_RATE.")
    @Nullable
    Double delayedVideoRate;

    @Option(
            names = "--split-rate",
            paramLabel = "SHARE",
            defaultValue = "${env:SPLIT_RATE}",
            description = "Auctions of several imps that are sent as a request per imp, under one id. SPLIT_RATE.")
    @Nullable
    Double splitRate;

    @Option(
            names = "--repeat-rate",
            paramLabel = "SHARE",
            defaultValue = "${env:REPEAT_RATE}",
            description = "Impressions and clicks that are followed by 1 to 3 more, with new ids. REPEAT_RATE.")
    @Nullable
    Double repeatRate;

    @Option(
            names = "--bot-rate",
            paramLabel = "SHARE",
            defaultValue = "${env:BOT_RATE}",
            description = "Auctions with a crawler's or a tool's user agent. BOT_RATE.")
    @Nullable
    Double botRate;

    @Option(
            names = "--micros-rate",
            paramLabel = "SHARE",
            defaultValue = "${env:MICROS_RATE}",
            description = "Won bids whose price is reported a million times too high. MICROS_RATE.")
    @Nullable
    Double microsRate;

    @Option(
            names = "--shared-user-rate",
            paramLabel = "SHARE",
            defaultValue = "${env:SHARED_USER_RATE}",
            description =
                    "Auctions for users who click on many advertisers. Their conversions name only the advertiser, and an order id that others use too. SHARED_USER_RATE.")
    @Nullable
    Double sharedUserRate;

    @Option(
            names = "--sparse-rate",
            paramLabel = "SHARE",
            defaultValue = "${env:SPARSE_RATE}",
            description =
                    "Impressions that leave out their currency; as many their multiplier, or bid ids. SPARSE_RATE.")
    @Nullable
    Double sparseRate;

    double share(Kind kind) {
        Double given = switch (kind) {
            case DELAYED_VIDEO -> delayedVideoRate;
            case SPLIT -> splitRate;
            case REPEAT -> repeatRate;
            case BOT -> botRate;
            case MICROS -> microsRate;
            case SHARED_USER -> sharedUserRate;
            case SPARSE -> sparseRate;
        };
        return requireNonNullElse(given, untidy ? kind.usualShare : 0);
    }

    /** What is off draws no number, and so leaves a seed's messages as they are. */
    boolean strikes(Kind kind, SplittableRandom random) {
        return share(kind) > 0 && random.nextDouble() < share(kind);
    }
}
