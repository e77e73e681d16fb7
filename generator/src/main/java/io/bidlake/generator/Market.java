package io.bidlake.generator;

import io.bidlake.schemas.DeviceType;
import java.util.List;
import java.util.stream.IntStream;

/** The made-up publishers, buyers and audiences. They are the same for every seed, so runs add up to one story. */
final class Market {

    record Place(String country, String region, String city, double lat, double lon, boolean gdpr, double share) {}

    record Device(DeviceType type, String os, String make, double share) {}

    record Publisher(String id, String domain, String category, String currency, double floor, boolean forChildren) {}

    /** The worth of the currency only ranks bids. It is not an exchange rate. */
    record Bidder(String seat, String currency, double worth) {}

    record Campaign(String id, String advertiser, Bidder bidder, double boldness, boolean paysPerClick, int index) {
        String advertiserId() {
            return "adv-" + advertiser;
        }

        Campaign inDollars() {
            return new Campaign(id, advertiser, new Bidder(bidder.seat(), "USD", 1), boldness, paysPerClick, index);
        }
    }

    static final Weighted<Place> PLACES = Weighted.by(
            Place::share,
            List.of(
                    new Place("USA", "CA", "Los Angeles", 34.05, -118.24, false, 16),
                    new Place("USA", "NY", "New York", 40.71, -74.01, false, 13),
                    new Place("USA", "TX", "Houston", 29.76, -95.37, false, 10),
                    new Place("USA", "IL", "Chicago", 41.88, -87.63, false, 6),
                    new Place("GBR", "ENG", "London", 51.51, -0.13, true, 10),
                    new Place("DEU", "BE", "Berlin", 52.52, 13.40, true, 8),
                    new Place("IND", "MH", "Mumbai", 19.08, 72.88, false, 8),
                    new Place("BRA", "SP", "São Paulo", -23.55, -46.63, false, 6),
                    new Place("FRA", "IDF", "Paris", 48.86, 2.35, true, 5),
                    new Place("CAN", "ON", "Toronto", 43.65, -79.38, false, 5),
                    new Place("JPN", "13", "Tokyo", 35.68, 139.69, false, 5),
                    new Place("AUS", "NSW", "Sydney", -33.87, 151.21, false, 3),
                    new Place("ESP", "MD", "Madrid", 40.42, -3.70, true, 2),
                    new Place("MEX", "CMX", "Mexico City", 19.43, -99.13, false, 2),
                    new Place("NGA", "LA", "Lagos", 6.52, 3.38, false, 1)));

    static final Weighted<Device> DEVICES = Weighted.by(
            Device::share,
            List.of(
                    new Device(DeviceType.PHONE, "Android", "Samsung", 32),
                    new Device(DeviceType.PHONE, "iOS", "Apple", 24),
                    new Device(DeviceType.DESKTOP, "Windows", "Lenovo", 16),
                    new Device(DeviceType.DESKTOP, "macOS", "Apple", 7),
                    new Device(DeviceType.CONNECTED_TV, "Tizen", "Samsung", 9),
                    new Device(DeviceType.TABLET, "iOS", "Apple", 6),
                    new Device(DeviceType.MOBILE, "Android", "Xiaomi", 5),
                    new Device(DeviceType.OUT_OF_HOME, "Linux", "Generic", 1)));

    private static final List<String> TOPICS =
            List.of("news", "sports", "games", "recipes", "weather", "travel", "finance", "music");
    private static final List<String> CATEGORIES =
            List.of("IAB12", "IAB17", "IAB9-30", "IAB8", "IAB15-10", "IAB20", "IAB13", "IAB1-6");

    static final Weighted<Publisher> PUBLISHERS =
            Weighted.zipf(IntStream.range(0, 60).mapToObj(Market::publisher).toList());

    private static final List<Bidder> BIDDERS = List.of(
            new Bidder("dsp-alpha", "USD", 1),
            new Bidder("dsp-bravo", "USD", 1),
            new Bidder("dsp-euro", "EUR", 1.1),
            new Bidder("dsp-delta", "USD", 1),
            new Bidder("dsp-sterling", "GBP", 1.3),
            new Bidder("dsp-foxtrot", "USD", 1));
    private static final List<String> ADVERTISERS = List.of(
            "shoes",
            "airline",
            "bank",
            "pizza",
            "cars",
            "phones",
            "streaming",
            "hotels",
            "coffee",
            "insurance",
            "furniture");

    private Market() {}

    static Weighted<Campaign> campaigns(int count) {
        return Weighted.zipf(
                IntStream.range(0, count).mapToObj(Market::campaign).toList());
    }

    static Campaign campaign(int index) {
        return new Campaign(
                "cmp-" + (index + 1),
                ADVERTISERS.get(index % ADVERTISERS.size()),
                BIDDERS.get(index % BIDDERS.size()),
                1.2 + index % 7 * 0.15,
                index % 4 == 1,
                index);
    }

    private static Publisher publisher(int index) {
        int topic = index % TOPICS.size();
        return new Publisher(
                "pub-" + (index + 1),
                TOPICS.get(topic) + (index + 1) + ".example",
                CATEGORIES.get(topic),
                index % 9 == 4 ? "EUR" : "USD",
                0.3 + index % 5 * 0.35,
                index % 16 == 10);
    }
}
