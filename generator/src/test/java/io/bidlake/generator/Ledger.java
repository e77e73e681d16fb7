package io.bidlake.generator;

import static java.math.BigDecimal.ONE;
import static java.math.BigDecimal.ZERO;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.bidlake.generator.Totals.Billing;
import java.io.IOException;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;

/** Bills a run from its files alone, and notes which of the hard cases it met. */
final class Ledger {
    static final Rates RATES = (currency, time) -> new BigDecimal(currency.equals("USD") ? "1" : "1.08423719");

    private static final long HOUR = 3_600_000;
    private static final ObjectMapper JSON =
            new ObjectMapper().enable(DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS);

    private record Imp(JsonNode request, JsonNode imp) {}

    private record Bid(JsonNode response, JsonNode bid) {}

    private record Joined(JsonNode event, JsonNode request, JsonNode bid) {
        String campaign() {
            return text(bid, "/cid");
        }

        boolean isBot() {
            return !text(request, "/device/ua").matches("Mozilla/5.0 \\(\\w+; \\w+\\)");
        }

        boolean isTracked() {
            return !request.has("test")
                    && request.at("/regs/coppa").asInt()
                                    + request.at("/device/lmt").asInt()
                            == 0
                    && (request.at("/regs/gdpr").asInt() == 0
                            || request.get("user").has("consent"));
        }
    }

    final Map<String, Billing> campaigns = new TreeMap<>();
    final Map<String, Map<String, Integer>> tracking = new TreeMap<>();
    final Set<String> cases = new HashSet<>();

    private final Map<String, Imp> imps = new HashMap<>();
    private final Map<String, Bid> bids = new HashMap<>();
    private final Map<String, Joined> impressions = new HashMap<>();
    private final Map<String, Joined> clicks = new HashMap<>();
    private final Map<String, Long> firstTimes = new HashMap<>();
    private final Set<String> billableImpressions = new HashSet<>();
    private final Set<String> identities = new HashSet<>();

    Ledger(Path directory) throws IOException {
        for (JsonNode request : read(directory, "bid-requests")) {
            note("split", !identities.add(text(request, "/id")));
            for (JsonNode imp : request.get("imp")) {
                assertThat(imps.put(text(request, "/id") + "/" + text(imp, "/id"), new Imp(request, imp)))
                        .isNull();
            }
        }
        for (JsonNode response : read(directory, "bid-responses")) {
            assertThat(response.has("seatbid")
                            || identities.add("no bid " + response.get("id") + response.get("bidid")))
                    .isTrue();
            for (JsonNode bid : response.at("/seatbid/0/bid")) {
                String key = text(response, "/id") + "/" + text(bid, "/impid") + text(response, "/seatbid/0/seat");
                assertThat(bids.put(key, new Bid(response, bid))).isNull();
            }
        }
        read(directory, "impressions").forEach(this::impression);
        read(directory, "clicks").forEach(this::click);
        read(directory, "conversions").forEach(this::conversion);
        read(directory, "tracking-events").forEach(this::track);
    }

    private void impression(JsonNode event) {
        String impKey = text(event, "/request_id") + "/" + text(event, "/imp_id");
        Imp imp = imps.get(impKey);
        Bid bid = bids.get(impKey + text(event, "/bidder_id"));
        Joined joined = new Joined(event, imp.request(), bid.bid());
        assertThat(impressions.put(text(event, "/impression_id"), joined)).isNull();
        BigDecimal price = event.get("win_price").decimalValue();
        JsonNode multiplier = imp.imp().at("/qty/multiplier");
        note("no multiplier", multiplier.isNumber() && !event.has("multiplier"));
        note("no currency", !event.has("win_currency"));
        note("no bid id", !event.has("bid_id"));
        note("late video", time(event) - time(imp.request()) > HOUR);
        assertThat(time(event) - time(imp.request()))
                .isBetween(0L, imp.imp().has("video") ? 6 * HOUR + 20_000 : 10_000);
        boolean unbillable = note("bot", joined.isBot())
                || note("repeated impression", isRepeat(impKey, event))
                || note("above bid", price.compareTo(bid.bid().get("price").decimalValue()) > 0);
        BigDecimal amount = price.movePointLeft(3).multiply(multiplier.isNumber() ? multiplier.decimalValue() : ONE);
        bill(joined, 1, 0, dollars(amount, text(bid.response(), "/cur")), unbillable);
        if (!unbillable && !imp.request().has("test")) {
            billableImpressions.add(text(event, "/impression_id"));
        }
    }

    private void track(JsonNode event) {
        String impression = text(event, "/impression_id");
        String type = text(event, "/event_type");
        if (billableImpressions.contains(impression) && !note("repeated view", !identities.add(impression + type))) {
            tracking.computeIfAbsent(impressions.get(impression).campaign(), unused -> new TreeMap<>())
                    .merge(type, 1, Integer::sum);
        }
    }

    private void click(JsonNode event) {
        Joined impression = impressions.get(text(event, "/impression_id"));
        Joined joined = new Joined(event, impression.request(), impression.bid());
        assertThat(clicks.put(text(event, "/click_id"), joined)).isNull();
        note("late click", time(event) - time(impression.event()) > HOUR);
        boolean unbillable = joined.isBot() || note("repeated click", isRepeat(text(event, "/impression_id"), event));
        bill(joined, 0, 1, dollars(event.path("cost").decimalValue(), text(event, "/cost_currency")), unbillable);
    }

    private void conversion(JsonNode event) {
        String advertiser = text(event, "/advertiser_id");
        assertThat(identities.add(text(event, "/conversion_id") + "/" + advertiser))
                .isTrue();
        note("shared order id", !identities.add(text(event, "/conversion_id")));
        List<Joined> latestFirst = clicks.values().stream()
                .filter(click -> click.request().get("user").get("id").equals(event.get("user_id")))
                .filter(click -> click.isTracked() && !event.has("lmt"))
                .filter(click -> time(click.event()) <= time(event) && time(click.event()) >= time(event) - 24 * HOUR)
                .sorted(Comparator.comparingLong((Joined click) -> time(click.event()))
                        .thenComparing(click -> text(click.event(), "/click_id"))
                        .reversed())
                .toList();
        Optional<Joined> last = latestFirst.stream()
                .filter(click -> advertiser.isEmpty() || advertiser.equals(text(click.bid(), "/ext/advertiser_id")))
                .findFirst();
        note("not the last click", last.isPresent() && latestFirst.indexOf(last.get()) > 0);
        Optional<Joined> click = event.has("click_id") ? Optional.of(clicks.get(text(event, "/click_id"))) : last;
        if (!event.has("test")) {
            BigDecimal revenue = dollars(event.get("amount").decimalValue(), text(event, "/currency"));
            campaigns.merge(
                    click.map(Joined::campaign).orElse(Totals.ORGANIC),
                    new Billing(0, 0, 1, ZERO, revenue, 0, 0, ZERO),
                    Billing::plus);
        }
    }

    private boolean isRepeat(String parent, JsonNode event) {
        Long first = firstTimes.putIfAbsent(parent, time(event));
        assertThat(first == null || first < time(event))
                .as("the first is alone")
                .isTrue();
        return first != null;
    }

    private void bill(Joined joined, int shown, int clicked, BigDecimal spend, boolean unbillable) {
        int lost = unbillable ? 1 : 0;
        if (!joined.request().has("test")) {
            campaigns.merge(
                    joined.campaign(),
                    new Billing(
                            shown, clicked, 0, spend, ZERO, shown * lost, clicked * lost, unbillable ? spend : ZERO),
                    Billing::plus);
        }
    }

    private boolean note(String name, boolean met) {
        if (met) {
            cases.add(name);
        }
        return met;
    }

    /** By event time, and without retries. */
    private static List<JsonNode> read(Path directory, String topic) throws IOException {
        List<JsonNode> events = new ArrayList<>();
        for (String line : new HashSet<>(Files.readAllLines(directory.resolve(topic + ".jsonl")))) {
            events.add(JSON.readTree(line));
        }
        events.sort(Comparator.comparingLong(Ledger::time));
        return events;
    }

    private static BigDecimal dollars(BigDecimal amount, String currency) {
        return amount.multiply(RATES.at(currency, 0)).setScale(12, RoundingMode.HALF_EVEN);
    }

    private static long time(JsonNode event) {
        return event.get("event_timestamp").asLong();
    }

    private static String text(JsonNode node, String pointer) {
        return node.at(pointer).asText();
    }
}
