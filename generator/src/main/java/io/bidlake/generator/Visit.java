package io.bidlake.generator;

import io.bidlake.generator.Market.Device;
import io.bidlake.generator.Market.Place;
import io.bidlake.generator.Market.Publisher;
import io.bidlake.schemas.DeviceType;
import io.bidlake.schemas.RawTopic;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalLong;
import java.util.SplittableRandom;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Someone opens a page or an app: what one bid request describes. */
record Visit(
        String requestId,
        String userId,
        Place place,
        Device device,
        Publisher publisher,
        boolean limitsTracking,
        boolean consents,
        boolean test,
        boolean bot,
        boolean shops,
        boolean firstPrice,
        List<Offer> offers) {
    private static final int USERS = 500_000;
    /** A TCF string with consent to purpose 1, and the segment of disclosed vendors that TCF 2.3 wants. */
    private static final String CONSENT = "CQvu8UAQvu8UAACAAAENAAFgAIAAAAAAAAAAAAAAAAAA.IAAA";

    private static final List<List<Integer>> SIZES =
            List.of(List.of(300, 250), List.of(320, 50), List.of(728, 90), List.of(160, 600));
    private static final Weighted<List<Integer>> BANNER_SIZES = Weighted.zipf(SIZES);
    private static final List<String> BOT_AGENTS = List.of(
            "Mozilla/5.0 (compatible; Googlebot/2.1; +http://www.google.com/bot.html)",
            "Mozilla/5.0 (compatible; bingbot/2.0; +http://www.bing.com/bingbot.htm)",
            "Mozilla/5.0 (X11; Linux x86_64) AppleWebKit/537.36 (KHTML, like Gecko) HeadlessChrome/120.0.0.0 Safari/537.36",
            "curl/8.5.0",
            "python-requests/2.32.3");

    /** One imp. */
    record Offer(
            String impId,
            String media,
            BigDecimal floor,
            @Nullable String dealId,
            @Nullable BigDecimal multiplier) {}

    /** Whether the user may not be followed from a click to a conversion. */
    boolean isRestricted() {
        return publisher.forChildren() || limitsTracking || (place.gdpr() && !consents);
    }

    /** Users are told apart by their group, so that the clicks of one never earn the conversions of another. */
    static Visit draw(
            String requestId,
            OptionalLong shopper,
            String userGroup,
            boolean test,
            boolean bot,
            SplittableRandom random) {
        // A few users come often. Each keeps one place, one device and one attitude to tracking.
        long user =
                shopper.isPresent() ? USERS + shopper.getAsLong() : (long) (USERS * Math.pow(random.nextDouble(), 2));
        SplittableRandom habits = new SplittableRandom(user);
        Place place = Market.PLACES.pick(habits);
        Device device = Market.DEVICES.pick(habits);
        Publisher publisher = Market.PUBLISHERS.pick(random);
        List<Offer> offers = new ArrayList<>();
        do {
            offers.add(offer(offers.size() + 1, device, publisher, random));
        } while (offers.size() < 4 && random.nextDouble() < 0.15);
        return new Visit(
                requestId,
                "user-" + user + "-" + userGroup,
                place,
                device,
                publisher,
                habits.nextDouble() < 0.05,
                habits.nextDouble() < 0.8,
                test,
                bot,
                shopper.isPresent(),
                random.nextDouble() < 0.7,
                offers);
    }

    private static Offer offer(int position, Device device, Publisher publisher, SplittableRandom random) {
        double kind = random.nextDouble();
        String media = device.type() == DeviceType.CONNECTED_TV || kind < 0.14
                ? "video"
                : kind < 0.22 ? "native" : kind < 0.25 ? "audio" : "banner";
        double floor = publisher.floor() * (media.equals("video") ? 6 : 1) * Math.exp(0.5 * random.nextGaussian());
        return new Offer(
                Integer.toString(position),
                media,
                BigDecimal.valueOf(Math.round(floor * 100) + 1, 2),
                random.nextDouble() < 0.08 ? "deal-" + publisher.id() : null,
                device.type() == DeviceType.OUT_OF_HOME ? BigDecimal.valueOf(random.nextInt(5, 400), 1) : null);
    }

    Draft request(SplittableRandom random) {
        Draft request = Draft.of(RawTopic.BID_REQUESTS.schema())
                .set("id", requestId)
                .set("test", test ? 1 : null)
                .set("at", firstPrice ? 1 : 2)
                .set("tmax", 100 + 50 * random.nextInt(5))
                .set("cur", List.of(publisher.currency()));
        offers.forEach(offer -> describe(offer, request.append("imp"), random));
        describeChannel(request, random);
        describeDevice(request.object("device"), random);
        request.object("user").set("id", userId).set("consent", place.gdpr() && consents ? CONSENT : null);
        request.object("regs").set("coppa", publisher.forChildren() ? 1 : 0).set("gdpr", place.gdpr() ? 1 : 0);
        request.object("source")
                .object("schain")
                .set("complete", 1)
                .append("nodes")
                .set("asi", "exchange.example")
                .set("sid", publisher.id());
        return request;
    }

    private void describe(Offer offer, Draft imp, SplittableRandom random) {
        imp.set("id", offer.impId())
                .set("tagid", "slot-" + offer.impId())
                .set("secure", 1)
                .set("bidfloor", offer.floor())
                .set("bidfloorcur", publisher.currency());
        Draft media = imp.object(offer.media());
        switch (offer.media()) {
            case "banner" -> {
                List<Integer> size = BANNER_SIZES.pick(random);
                media.set("w", size.get(0)).set("h", size.get(1));
            }
            case "video" ->
                media.set("w", 1920).set("h", 1080).set("maxduration", 30).set("mimes", List.of("video/mp4"));
            case "audio" -> media.set("maxduration", 30).set("mimes", List.of("audio/mpeg"));
            default -> media.set("ver", "1.2").set("request", "{\"assets\":[{\"id\":1,\"title\":{\"len\":90}}]}");
        }
        if (offer.dealId() != null) {
            imp.object("pmp").append("deals").set("id", offer.dealId()).set("at", 1);
        }
        if (offer.multiplier() != null) {
            imp.object("qty").set("multiplier", offer.multiplier()).set("sourcetype", 2);
        }
    }

    private void describeChannel(Draft request, SplittableRandom random) {
        Draft channel;
        if (device.type() == DeviceType.OUT_OF_HOME) {
            channel = request.object("dooh").set("id", "screen-" + publisher.id());
        } else if (device.type() == DeviceType.DESKTOP
                || (device.type() != DeviceType.CONNECTED_TV && random.nextBoolean())) {
            channel = request.object("site")
                    .set("id", "site-" + publisher.id())
                    .set("cat", List.of(publisher.category()))
                    .set("page", "https://" + publisher.domain() + "/article/" + random.nextInt(10_000));
        } else {
            channel = request.object("app")
                    .set("id", "app-" + publisher.id())
                    .set("cat", List.of(publisher.category()))
                    .set("bundle", "example." + publisher.domain().replace(".example", ""));
        }
        channel.set("domain", publisher.domain()).object("publisher").set("id", publisher.id());
    }

    private void describeDevice(Draft draft, SplittableRandom random) {
        SplittableRandom owner = new SplittableRandom(userId.hashCode());
        // Addresses come from the ranges that are set aside for benchmarks and documentation.
        if (owner.nextDouble() < 0.2) {
            draft.set(
                    "ipv6",
                    "2001:db8:" + Integer.toHexString(owner.nextInt(1 << 16)) + ":1::"
                            + Integer.toHexString(owner.nextInt(1, 1 << 16)));
        } else {
            draft.set("ip", "198." + owner.nextInt(18, 20) + "." + owner.nextInt(256) + "." + owner.nextInt(1, 255));
        }
        draft.set(
                        "ua",
                        bot
                                ? BOT_AGENTS.get(random.nextInt(BOT_AGENTS.size()))
                                : "Mozilla/5.0 (" + device.os() + "; " + device.make() + ")")
                .set("devicetype", device.type().number())
                .set("os", device.os())
                .set("make", device.make())
                .set("lmt", limitsTracking ? 1 : 0)
                .set(
                        "ifa",
                        device.type() == DeviceType.DESKTOP
                                ? null
                                : new UUID(owner.nextLong(), owner.nextLong()).toString())
                .object("geo")
                .set("country", place.country())
                .set("region", place.region())
                .set("city", place.city())
                .set("lat", near(place.lat(), random))
                .set("lon", near(place.lon(), random));
    }

    private static double near(double degrees, SplittableRandom random) {
        return (double) (Math.round(degrees * 1000) + random.nextInt(-200, 200)) / 1000;
    }
}
