package io.bidlake.generator;

import io.bidlake.schemas.RawTopic;
import io.bidlake.schemas.RejectReason;
import java.util.Comparator;
import java.util.HexFormat;
import java.util.Iterator;
import java.util.PriorityQueue;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;

/** All messages of a run, in the order of sending. They follow from the seed and the start time alone. */
final class Timeline implements Iterator<Message> {
    private static final long MINUTE = 60_000;

    private record Queued(Message message, long sequence) {}

    private final Traffic traffic;
    private final long start;
    private final long end;
    private final String run;
    private final SplittableRandom random;
    private final Weighted<Market.Campaign> campaigns;
    private final PriorityQueue<Queued> queue = new PriorityQueue<>(
            Comparator.comparingLong((Queued queued) -> queued.message().sendAt())
                    .thenComparingLong(Queued::sequence));
    private long auctions;
    private long sequence;

    Timeline(Traffic traffic, long start) {
        this.traffic = traffic;
        this.start = start;
        this.end = traffic.requests().isPresent() ? startOf(traffic.requests) : Long.MAX_VALUE;
        // Part of every id, so that a second run with the same seed is not one long duplicate.
        this.run = HexFormat.of().toHexDigits(new SplittableRandom(traffic.seed * 31 + start).nextInt());
        this.random = new SplittableRandom(traffic.seed);
        this.campaigns = Market.campaigns(traffic.campaigns);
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
            planAuction(startOf(auctions));
            auctions++;
        }
        return queue.remove().message();
    }

    private long startOf(long auction) {
        return start + (long) ((double) auction * traffic.spacing());
    }

    private void planAuction(long time) {
        Visit visit = Visit.draw(
                HexFormat.of().toHexDigits(random.nextLong()) + run, random.nextDouble() < traffic.testRate, random);
        long lateness = random.nextDouble() < traffic.lateRate ? random.nextLong(6 * MINUTE, 55 * MINUTE) : 0;
        new Auction(traffic, campaigns, random, visit, (topic, draft, wanted, count) -> {
                    long receivedAt = Math.min(wanted + lateness, end);
                    plan(
                            topic,
                            visit.requestId(),
                            draft.set("event_timestamp", receivedAt - lateness).set("received_at", receivedAt),
                            receivedAt,
                            count);
                    return receivedAt - lateness;
                })
                .play(time - lateness);
    }

    private void plan(RawTopic topic, String key, Draft draft, long receivedAt, Consumer<Totals> count) {
        boolean json = (random.nextBoolean() && traffic.format == Traffic.Format.MIXED)
                || traffic.format == Traffic.Format.JSON;
        long sendAt = receivedAt + (random.nextDouble() < traffic.disorderRate ? random.nextInt(2_000) : 0);
        Message message = new Message(
                topic,
                key,
                draft,
                json,
                sendAt,
                UnaryOperator.identity(),
                count.andThen(totals -> totals.accepted(topic)));
        enqueue(message);
        if (random.nextDouble() < traffic.duplicateRate) {
            long retryAt = Math.max(sendAt, Math.min(sendAt + random.nextInt(30_000), end));
            enqueue(new Message(
                    topic,
                    key,
                    draft,
                    json,
                    retryAt,
                    message.damage(),
                    totals -> totals.rejected(topic, RejectReason.DUPLICATE)));
        }
        if (random.nextDouble() < traffic.invalidRate) {
            enqueue(BadMessages.like(message, random));
        }
    }

    private void enqueue(Message message) {
        queue.add(new Queued(message, sequence++));
    }
}
