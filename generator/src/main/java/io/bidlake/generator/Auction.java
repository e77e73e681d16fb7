package io.bidlake.generator;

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

/** Plays out one auction: its request, the bids, and who wins. */
final class Auction {
    /** Takes each event as it is planned. */
    interface Events {
        /** Gives the draft its times, which are earlier than was asked if the run ends before that. */
        void add(RawTopic topic, Draft draft, long time, Consumer<Totals> count);
    }

    private static final double NO_BID_REPLY_RATE = 0.1;

    record Bid(String id, @Nullable String responseId, Offer offer, Campaign campaign, String adId, BigDecimal price) {
        double worth() {
            return price.doubleValue() * campaign.bidder().worth();
        }

        Draft notice(RawTopic topic, Visit visit) {
            return Draft.of(topic.schema())
                    .set("request_id", visit.requestId())
                    .set("imp_id", offer.impId())
                    .set("bidder_id", campaign.bidder().seat());
        }
    }

    private final Traffic traffic;
    private final Weighted<Campaign> campaigns;
    private final SplittableRandom random;
    private final Visit visit;
    private final Events events;
    private final Notices notices;

    Auction(
            Traffic traffic,
            Weighted<Campaign> campaigns,
            SplittableRandom random,
            Visit visit,
            Notices notices,
            Events events) {
        this.notices = notices;
        this.traffic = traffic;
        this.campaigns = campaigns;
        this.random = random;
        this.visit = visit;
        this.events = events;
    }

    void play(long start) {
        Draft request = visit.request(random);
        if (visit.offers().size() == 1 || !traffic.untidiness.strikes(Untidiness.Kind.SPLIT, random)) {
            ask(request, visit.offers(), start);
            return;
        }
        List<?> imps = (List<?>) request.record().get("imp");
        for (int index = 0; index < imps.size(); index++) {
            ask(
                    request.copy().set("imp", List.of(imps.get(index))),
                    List.of(visit.offers().get(index)),
                    start);
        }
    }

    private void ask(Draft request, List<Offer> offers, long start) {
        events.add(
                RawTopic.BID_REQUESTS,
                request,
                start,
                totals -> offers.forEach(offer -> {
                    totals.row(Dataset.BID_REQUESTS);
                    totals.price("imp_bidfloor", visit.publisher().currency(), offer.floor());
                }));
        if (random.nextDouble() >= traffic.bidResponseRate) {
            if (random.nextDouble() < NO_BID_REPLY_RATE) {
                // Without ids, the no-bids of a split auction would be duplicates of each other.
                String responseId = offers.equals(visit.offers())
                        ? null
                        : "no-bid-" + offers.get(0).impId();
                events.add(
                        RawTopic.BID_RESPONSES,
                        response().set("bidid", responseId).set("nbr", random.nextInt(9)),
                        start + random.nextInt(5, 60),
                        totals -> totals.row(Dataset.NO_BIDS));
            }
            return;
        }
        Map<Bidder, Campaign> buyers = new LinkedHashMap<>();
        boolean isHot = random.nextDouble() < traffic.hotCampaignShare;
        do {
            Campaign campaign = isHot ? Market.campaign(0) : campaigns.pick(random);
            buyers.putIfAbsent(
                    campaign.bidder(),
                    traffic.hasRate.test(campaign.bidder().currency()) ? campaign : campaign.inDollars());
        } while (random.nextDouble() < 0.35);
        List<Bid> bids = new ArrayList<>();
        buyers.values().forEach(campaign -> bids.addAll(bid(campaign, offers, start + random.nextInt(10, 100))));
        for (Offer offer : offers) {
            List<Bid> rivals =
                    bids.stream().filter(bid -> bid.offer().equals(offer)).toList();
            Optional<Bid> best = rivals.stream().max(Comparator.comparingDouble(Bid::worth));
            if (best.isPresent() && random.nextDouble() < traffic.winRate) {
                notices.win(best.get(), rivals, start + random.nextInt(200, 3_000));
            }
        }
    }

    private Draft response() {
        return Draft.of(RawTopic.BID_RESPONSES.schema()).set("id", visit.requestId());
    }

    private List<Bid> bid(Campaign campaign, List<Offer> offers, long time) {
        Bidder bidder = campaign.bidder();
        String responseId = random.nextDouble() < 0.7 ? Long.toHexString(random.nextLong()) : null;
        Draft response = response().set("bidid", responseId).set("cur", bidder.currency());
        Draft seat = response.append("seatbid").set("seat", bidder.seat());
        List<Bid> bids = new ArrayList<>();
        for (Offer offer : offers) {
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
                .set("advertiser_id", campaign.advertiserId())
                .set("ad_group_id", campaign.id() + (bid.adId().endsWith("1") ? "-brand" : "-reach"));
    }
}
