package io.bidlake.generator;

import io.bidlake.schemas.RawTopic;
import io.bidlake.schemas.RejectReason;
import java.util.Comparator;
import java.util.HexFormat;
import java.util.Iterator;
import java.util.OptionalLong;
import java.util.PriorityQueue;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;

/** All messages of a run, in the order of sending. They follow from the seed and the start time alone. */
final class Timeline implements Iterator<Message> {
    private static final long MINUTE = 60_000;
    private static final long BASELINE_LENGTH = 15 * MINUTE;
    private static final long ANOMALY_LENGTH = 3 * MINUTE;

    private record Queued(Message message, long sequence) {}

    private final Traffic traffic;
    private final long start;
    private final long end;
    private final String run;
    private final SplittableRandom random;
    /** Of its own, so that a seed gives the same funnel with and without tracking events. */
    private final SplittableRandom trackingRandom;

    private final Weighted<Market.Campaign> campaigns;
    private final PriorityQueue<Queued> queue = new PriorityQueue<>(
            Comparator.comparingLong((Queued queued) -> queued.message().sendAt())
                    .thenComparingLong(Queued::sequence));
    private final ClickHistory clicks = new ClickHistory();
    private final Shoppers shoppers;
    private final long anomalyStart;
    private long stagedMinute;
    private long auctions;
    private long sequence;

    Timeline(Traffic traffic, long start) {
        this.traffic = traffic;
        this.start = start;
        this.end = traffic.requests().isPresent() ? startOf(traffic.requests) : Long.MAX_VALUE;
        // Part of every id, so that a second run with the same seed is not one long duplicate.
        this.run = HexFormat.of().toHexDigits(new SplittableRandom(traffic.seed * 31 + start).nextInt());
        this.random = new SplittableRandom(traffic.seed);
        this.trackingRandom = new SplittableRandom(~traffic.seed);
        this.campaigns = Market.campaigns(traffic.campaigns);
        this.shoppers = new Shoppers(run);
        this.anomalyStart = start - start % MINUTE + MINUTE + (traffic.isPaced() ? 0 : BASELINE_LENGTH);
        this.stagedMinute = anomalyStart - BASELINE_LENGTH;
    }

    @Override
    public boolean hasNext() {
        return auctions < traffic.requests || !queue.isEmpty();
    }

    @Override
    public Message next() {
        while (auctions < traffic.requests
                && (queue.isEmpty()
                        || startOf(auctions) <= queue.element().message().sendAt())) {
            while (stagedMinute <= startOf(auctions + 1)) {
                planStagedMinute();
            }
            planAuction(startOf(auctions));
            auctions++;
        }
        return queue.remove().message();
    }

    private long startOf(long auction) {
        return start + traffic.offsetOf(auction);
    }

    private void planAuction(long time) {
        long lateness = random.nextDouble() < traffic.lateRate ? random.nextLong(6 * MINUTE, 55 * MINUTE) : 0;
        // A late click would come too late for another auction's conversion, so its user has no other.
        String userGroup = lateness == 0 ? run : run + "-" + auctions;
        Visit visit = Visit.draw(
                HexFormat.of().toHexDigits(random.nextLong()) + run,
                traffic.untidiness.strikes(Untidiness.Kind.SHARED_USER, random)
                        ? OptionalLong.of(shoppers.nextVisitor())
                        : OptionalLong.empty(),
                userGroup,
                random.nextDouble() < traffic.testRate,
                traffic.untidiness.strikes(Untidiness.Kind.BOT, random),
                random);
        Auction.Events events = events(visit.requestId(), lateness);
        Notices notices = new Notices(
                traffic,
                random,
                visit,
                clicks,
                shoppers,
                events,
                end - lateness,
                new Trackers(traffic, trackingRandom, visit, events));
        new Auction(traffic, campaigns, random, visit, notices, events).play(time - lateness);
    }

    private void planStagedMinute() {
        boolean goesWrong = stagedMinute >= anomalyStart && stagedMinute < anomalyStart + ANOMALY_LENGTH;
        traffic.anomalies.forEach(
                anomaly -> anomaly.play(stagedMinute, goesWrong, end, run, events(anomaly.campaign(), 0)));
        stagedMinute += MINUTE;
    }

    private Auction.Events events(String key, long lateness) {
        return (topic, draft, time, count) -> {
            long receivedAt = Math.min(time + lateness, end);
            plan(
                    topic,
                    key,
                    draft.set("event_timestamp", receivedAt - lateness).set("received_at", receivedAt),
                    receivedAt,
                    count);
        };
    }

    private void plan(RawTopic topic, String key, Draft draft, long receivedAt, Consumer<Totals> count) {
        SplittableRandom dice = topic == RawTopic.TRACKING_EVENTS ? trackingRandom : random;
        boolean json =
                (dice.nextBoolean() && traffic.format == Traffic.Format.MIXED) || traffic.format == Traffic.Format.JSON;
        long sendAt = receivedAt + (dice.nextDouble() < traffic.disorderRate ? dice.nextInt(2_000) : 0);
        Message message = new Message(
                topic,
                key,
                draft,
                json,
                sendAt,
                UnaryOperator.identity(),
                true,
                count.andThen(totals -> totals.accepted(topic)));
        enqueue(message);
        if (dice.nextDouble() < traffic.duplicateRate) {
            long retryAt = Math.max(sendAt, Math.min(sendAt + dice.nextInt(30_000), end));
            enqueue(new Message(
                    topic,
                    key,
                    draft,
                    json,
                    retryAt,
                    message.damage(),
                    true,
                    totals -> totals.rejected(topic, RejectReason.DUPLICATE)));
        }
        if (dice.nextDouble() < traffic.invalidRate) {
            enqueue(BadMessages.like(message, dice));
        }
    }

    private void enqueue(Message message) {
        queue.add(new Queued(message, sequence++));
    }
}
