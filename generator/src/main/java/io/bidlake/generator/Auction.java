package io.bidlake.generator;

import static java.util.Objects.requireNonNullElse;

import io.bidlake.generator.Market.Bidder;
import io.bidlake.generator.Market.Campaign;
import io.bidlake.generator.Visit.Offer;
import io.bidlake.schemas.Dataset;
import io.bidlake.schemas.RawTopic;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Plays out one auction: its request, the bids, and the impressions, clicks and conversions that follow. */
final class Auction {
    /** Takes each event as it is planned. */
    interface Events {
        /** The count may ask {@link #timeOf} when the event happened. */
        void add(RawTopic topic, Draft draft, long time, Consumer<Totals> count);
    }

    private static final double NO_BID_REPLY_RATE = 0.1;
    private static final double ORGANIC_SHARE = 0.2;

    private record Bid(
            String id, @Nullable String responseId, Offer offer, Campaign campaign, String adId, BigDecimal price) {
        double worth() {
            return price.doubleValue() * campaign.bidder().worth();
        }
    }

    private final Traffic traffic;
    private final Weighted<Campaign> campaigns;
    private final SplittableRandom random;
    private final Visit visit;
    private final Events events;
    private final ClickHistory clicks;

    Auction(
            Traffic traffic,
            Weighted<Campaign> campaigns,
            SplittableRandom random,
            Visit visit,
            ClickHistory clicks,
            Events events) {
        this.clicks = clicks;
        this.traffic = traffic;
        this.campaigns = campaigns;
        this.random = random;
        this.visit = visit;
        this.events = events;
    }

    void play(long start) {
        events.add(
                RawTopic.BID_REQUESTS,
                visit.request(random),
                start,
                totals -> visit.offers().forEach(offer -> {
                    totals.row(Dataset.BID_REQUESTS);
                    totals.price("imp_bidfloor", visit.publisher().currency(), offer.floor());
                }));
        if (random.nextDouble() >= traffic.bidResponseRate) {
            if (random.nextDouble() < NO_BID_REPLY_RATE) {
                events.add(
                        RawTopic.BID_RESPONSES,
                        response().set("nbr", random.nextInt(9)),
                        start + random.nextInt(5, 60),
                        totals -> totals.row(Dataset.NO_BIDS));
            }
            return;
        }
        Map<Bidder, Campaign> buyers = new LinkedHashMap<>();
        boolean isHot = random.nextDouble() < traffic.hotCampaignShare;
        do {
            Campaign campaign = isHot ? Market.campaign(0) : campaigns.pick(random);
            buyers.putIfAbsent(campaign.bidder(), campaign);
        } while (random.nextDouble() < 0.35);
        List<Bid> bids = new ArrayList<>();
        buyers.values().forEach(campaign -> bids.addAll(bid(campaign, start + random.nextInt(10, 100))));
        for (Offer offer : visit.offers()) {
            Optional<Bid> best =
                    bids.stream().filter(bid -> bid.offer().equals(offer)).max(Comparator.comparingDouble(Bid::worth));
            if (best.isPresent() && random.nextDouble() < traffic.winRate) {
                show(best.get(), start + random.nextInt(200, 3_000));
            }
        }
    }

    private Draft response() {
        return Draft.of(RawTopic.BID_RESPONSES.schema()).set("id", visit.requestId());
    }

    private List<Bid> bid(Campaign campaign, long time) {
        Bidder bidder = campaign.bidder();
        String responseId = random.nextDouble() < 0.7 ? Long.toHexString(random.nextLong()) : null;
        Draft response = response().set("bidid", responseId).set("cur", bidder.currency());
        Draft seat = response.append("seatbid").set("seat", bidder.seat());
        List<Bid> bids = new ArrayList<>();
        for (Offer offer : visit.offers()) {
            if (bids.isEmpty() || random.nextDouble() < 0.7) {
                double price = offer.floor().doubleValue()
                        * campaign.boldness()
                        * (1 + 0.4 * Math.abs(random.nextGaussian()))
                        / bidder.worth();
                // Bid ids count from 1 in every response, as many bidders' do.
                Bid bid = new Bid(
                        Integer.toString(bids.size() + 1),
                        responseId,
                        offer,
                        campaign,
                        campaign.id() + "-ad-" + random.nextInt(1, 5),
                        BigDecimal.valueOf(Math.round(price * 10_000), 4));
                describe(bid, seat.append("bid"));
                bids.add(bid);
            }
        }
        events.add(
                RawTopic.BID_RESPONSES,
                response,
                time,
                totals -> bids.forEach(bid -> {
                    totals.row(Dataset.BID_RESPONSES);
                    totals.price("bid_price", bidder.currency(), bid.price());
                }));
        return bids;
    }

    private static void describe(Bid bid, Draft draft) {
        Campaign campaign = bid.campaign();
        draft.set("id", bid.id())
                .set("impid", bid.offer().impId())
                .set("price", bid.price())
                .set("burl", "https://" + campaign.bidder().seat() + ".example/bill?price=${AUCTION_PRICE}")
                .set("adid", bid.adId())
                .set("adomain", List.of(campaign.advertiser() + ".example"))
                .set("cid", campaign.id())
                .set("crid", bid.adId() + "-" + bid.offer().media())
                .set("dealid", bid.offer().dealId())
                .object("ext")
                .set("advertiser_id", "adv-" + campaign.advertiser())
                .set("ad_group_id", campaign.id() + (bid.adId().endsWith("1") ? "-brand" : "-reach"));
    }

    private void show(Bid bid, long time) {
        Campaign campaign = bid.campaign();
        String currency = campaign.bidder().currency();
        BigDecimal price =
                visit.firstPrice() ? bid.price() : bid.price().multiply(BigDecimal.valueOf(random.nextInt(70, 100), 2));
        String impressionId = visit.requestId() + "-i" + bid.offer().impId();
        Draft impression = notice(RawTopic.IMPRESSIONS, bid)
                .set("impression_id", impressionId)
                .set("response_id", bid.responseId())
                .set("bid_id", bid.id())
                .set("win_price", price)
                .set("win_currency", currency)
                .set("multiplier", bid.offer().multiplier());
        events.add(RawTopic.IMPRESSIONS, impression, time, totals -> {
            totals.row(Dataset.IMPRESSIONS);
            totals.price("win_price", currency, price);
            if (!visit.test()) {
                totals.impression(
                        campaign.id(),
                        price.multiply(requireNonNullElse(bid.offer().multiplier(), BigDecimal.ONE)),
                        currency,
                        timeOf(impression));
            }
        });
        if (random.nextDouble() < traffic.clickRate) {
            click(bid, impressionId, timeOf(impression) + 500 + (long) (20_000 * Math.pow(random.nextDouble(), 2)));
        }
    }

    private void click(Bid bid, String impressionId, long time) {
        Campaign campaign = bid.campaign();
        BigDecimal cost = campaign.paysPerClick() ? BigDecimal.valueOf(random.nextInt(3, 40), 2) : null;
        Draft click = notice(RawTopic.CLICKS, bid)
                .set("click_id", impressionId + "-c")
                .set("impression_id", impressionId)
                .set("click_url", "https://" + campaign.advertiser() + ".example/offer/" + bid.adId())
                .set("cost", cost)
                .set("cost_currency", cost == null ? null : campaign.bidder().currency());
        events.add(RawTopic.CLICKS, click, time, totals -> {
            totals.row(Dataset.CLICKS);
            if (!visit.test()) {
                totals.click(
                        campaign.id(),
                        requireNonNullElse(cost, BigDecimal.ZERO),
                        campaign.bidder().currency(),
                        timeOf(click));
            }
        });
        if (!visit.test() && !visit.isRestricted()) {
            clicks.add(visit.userId(), timeOf(click), impressionId + "-c", campaign.id());
        }
        if (random.nextDouble() < traffic.conversionRate) {
            convert(campaign, impressionId + "-c", timeOf(click) + (long) (600_000 * Math.pow(random.nextDouble(), 3)));
        }
    }

    /** Half name their click. The others have only a user, and a few of those one who never clicked. */
    private void convert(Campaign campaign, String clickId, long time) {
        boolean named = random.nextBoolean();
        String user = random.nextDouble() < ORGANIC_SHARE && !named ? visit.userId() + "-friend" : visit.userId();
        String currency = campaign.bidder().currency();
        BigDecimal amount = BigDecimal.valueOf(random.nextInt(100, 1_500), 2);
        Draft conversion = Draft.of(RawTopic.CONVERSIONS.schema())
                .set("conversion_id", clickId + "-v")
                .set("click_id", named ? clickId : null)
                .set("user_id", user)
                .set("lmt", visit.limitsTracking() ? 1 : null)
                .set("test", visit.test() ? 1 : null)
                .set("amount", amount)
                .set("currency", currency);
        events.add(RawTopic.CONVERSIONS, conversion, time, totals -> {
            totals.row(Dataset.CONVERSIONS);
            if (!visit.test()) {
                totals.conversion(
                        named ? campaign.id() : clicks.campaignOfLastClick(user, timeOf(conversion)),
                        amount,
                        currency,
                        timeOf(conversion));
            }
        });
    }

    /** When a planned event happens, which is earlier than was asked if the run ends before that. */
    private static long timeOf(Draft planned) {
        return (Long) planned.record().get("event_timestamp");
    }

    private Draft notice(RawTopic topic, Bid bid) {
        return Draft.of(topic.schema())
                .set("request_id", visit.requestId())
                .set("imp_id", bid.offer().impId())
                .set("bidder_id", bid.campaign().bidder().seat());
    }
}
