package io.bidlake.generator;

import static java.util.Objects.requireNonNullElse;

import io.bidlake.generator.Auction.Bid;
import io.bidlake.generator.Market.Campaign;
import io.bidlake.generator.Untidiness.Kind;
import io.bidlake.schemas.Dataset;
import io.bidlake.schemas.RawTopic;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.ObjLongConsumer;

/** Plays out what follows an auction's won bids: impressions, clicks and conversions. */
final class Notices {
    private static final double ORGANIC_SHARE = 0.2;
    private static final long SHORTEST_DELAY = Duration.ofMinutes(61).toMillis();
    private static final long LONGEST_DELAY = Duration.ofMinutes(359).toMillis();

    private final Traffic traffic;
    private final SplittableRandom random;
    private final Visit visit;
    private final ClickHistory clicks;
    private final Shoppers shoppers;
    private final Auction.Events events;
    /** The last event time that the run has room for. */
    private final long end;

    private final Trackers trackers;

    Notices(
            Traffic traffic,
            SplittableRandom random,
            Visit visit,
            ClickHistory clicks,
            Shoppers shoppers,
            Auction.Events events,
            long end,
            Trackers trackers) {
        this.trackers = trackers;
        this.traffic = traffic;
        this.random = random;
        this.visit = visit;
        this.clicks = clicks;
        this.shoppers = shoppers;
        this.events = events;
        this.end = end;
    }

    void win(Bid bid, List<Bid> rivals, long time) {
        trackers.decided(bid, rivals, time);
        BigDecimal cleared =
                visit.firstPrice() ? bid.price() : bid.price().multiply(BigDecimal.valueOf(random.nextInt(70, 100), 2));
        boolean inMicros = strikes(Kind.MICROS);
        BigDecimal price = inMicros ? cleared.movePointRight(6) : cleared;
        String id = visit.requestId() + "-i" + bid.offer().impId();
        long shownAt = bid.offer().media().equals("video") ? delayed(time) : time;
        show(bid, id, price, shownAt, !visit.bot() && !inMicros);
        repeat(id, shownAt, (newId, later) -> show(bid, newId, price, later, false));
    }

    private void show(Bid bid, String impressionId, BigDecimal price, long time, boolean billable) {
        Campaign campaign = bid.campaign();
        String currency = campaign.bidder().currency();
        // The imp and the seat still single the bid out, since a seat bids once for an imp.
        boolean namesBid = !strikes(Kind.SPARSE);
        Draft impression = bid.notice(RawTopic.IMPRESSIONS, visit)
                .set("impression_id", impressionId)
                .set("response_id", namesBid ? bid.responseId() : null)
                .set("bid_id", namesBid ? bid.id() : null)
                .set("win_price", price)
                .set("win_currency", strikes(Kind.SPARSE) ? null : currency)
                .set("multiplier", strikes(Kind.SPARSE) ? null : bid.offer().multiplier());
        events.add(RawTopic.IMPRESSIONS, impression, time, totals -> {
            totals.row(Dataset.IMPRESSIONS);
            totals.price("win_price", currency, price);
            if (!visit.test()) {
                totals.impression(
                        owners(campaign),
                        price.multiply(requireNonNullElse(bid.offer().multiplier(), BigDecimal.ONE)),
                        currency,
                        timeOf(impression),
                        billable);
            }
        });
        trackers.shown(bid, impressionId, timeOf(impression), billable);
        if (random.nextDouble() < (visit.shops() ? Shoppers.EAGERNESS : traffic.clickRate)) {
            String id = impressionId + "-c";
            long clickedAt = delayed(timeOf(impression) + 500 + (long) (20_000 * Math.pow(random.nextDouble(), 2)));
            // A repeat or a wrong price spoils only the impression itself.
            click(bid, impressionId, id, clickedAt, !visit.bot());
            repeat(id, clickedAt, (newId, later) -> click(bid, impressionId, newId, later, false));
        }
    }

    private Totals.Owners owners(Campaign campaign) {
        return new Totals.Owners(
                campaign.id(), campaign.advertiserId(), visit.publisher().id());
    }

    private void click(Bid bid, String impressionId, String clickId, long time, boolean billable) {
        Campaign campaign = bid.campaign();
        BigDecimal cost = campaign.paysPerClick() ? BigDecimal.valueOf(random.nextInt(3, 40), 2) : null;
        Draft click = bid.notice(RawTopic.CLICKS, visit)
                .set("click_id", clickId)
                .set("impression_id", impressionId)
                .set("click_url", "https://" + campaign.advertiser() + ".example/offer/" + bid.adId())
                .set("cost", cost)
                .set("cost_currency", cost == null ? null : campaign.bidder().currency());
        events.add(RawTopic.CLICKS, click, time, totals -> {
            totals.row(Dataset.CLICKS);
            if (!visit.test()) {
                totals.click(
                        owners(campaign),
                        requireNonNullElse(cost, BigDecimal.ZERO),
                        campaign.bidder().currency(),
                        timeOf(click),
                        billable);
            }
        });
        if (!visit.test() && !visit.isRestricted()) {
            clicks.add(visit.userId(), timeOf(click), clickId, campaign);
        }
        if (random.nextDouble() < (visit.shops() ? Shoppers.EAGERNESS : traffic.conversionRate)) {
            convert(campaign, clickId, timeOf(click) + (long) (600_000 * Math.pow(random.nextDouble(), 3)));
        }
    }

    /** Half name their click, and a shopper's the advertiser. Of those with no click, a few have a user who never clicked. */
    private void convert(Campaign campaign, String clickId, long time) {
        boolean named = !visit.shops() && random.nextBoolean();
        String advertiserId = visit.shops() ? campaign.advertiserId() : null;
        String user = random.nextDouble() < ORGANIC_SHARE && !named ? visit.userId() + "-friend" : visit.userId();
        String currency = campaign.bidder().currency();
        BigDecimal amount = BigDecimal.valueOf(random.nextInt(100, 1_500), 2);
        Draft conversion = Draft.of(RawTopic.CONVERSIONS.schema())
                .set("conversion_id", advertiserId == null ? clickId + "-v" : shoppers.nextOrderId(advertiserId))
                .set("click_id", named ? clickId : null)
                .set("advertiser_id", advertiserId)
                .set("user_id", user)
                .set("lmt", visit.limitsTracking() ? 1 : null)
                .set("test", visit.test() ? 1 : null)
                .set("amount", amount)
                .set("currency", currency);
        events.add(RawTopic.CONVERSIONS, conversion, time, totals -> {
            totals.row(Dataset.CONVERSIONS);
            if (!visit.test()) {
                totals.conversion(
                        named ? campaign.id() : clicks.campaignOfLastClick(user, advertiserId, timeOf(conversion)),
                        amount,
                        currency,
                        timeOf(conversion));
            }
        });
    }

    /** None goes past the end, where it could tie with the first and leave open which is billed. */
    private void repeat(String id, long time, ObjLongConsumer<String> again) {
        int repeats = strikes(Kind.REPEAT) ? random.nextInt(1, 4) : 0;
        for (int index = 1; index <= repeats; index++) {
            long later = time + random.nextInt(1, 5_000);
            if (later <= end) {
                again.accept(id + "-r" + index, later);
            }
        }
    }

    private long delayed(long time) {
        long longest = Math.min(LONGEST_DELAY, end - time);
        return longest > SHORTEST_DELAY && strikes(Kind.DELAYED_VIDEO)
                ? time + random.nextLong(SHORTEST_DELAY, longest)
                : time;
    }

    private boolean strikes(Kind kind) {
        return traffic.untidiness.strikes(kind, random);
    }

    /** When a planned event happens, which is earlier than was asked if the run ends before that. */
    private static long timeOf(Draft planned) {
        return (Long) planned.record().get("event_timestamp");
    }
}
