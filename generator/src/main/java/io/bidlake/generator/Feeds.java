package io.bidlake.generator;

import io.bidlake.schemas.RawTopic;
import java.util.Arrays;
import java.util.Comparator;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.function.Predicate;

/** Puts lagging topics in their place. Each lag plays the timeline anew, so that hours of messages need no memory. */
final class Feeds {
    private record Feed(long lag, Message next, Timeline rest) {
        long due() {
            return next.sendAt() + lag;
        }
    }

    private Feeds() {}

    /** Hands over each message, with its lag in its time of sending, for as long as the taker returns true. */
    static void play(Traffic traffic, long start, Predicate<Message> taker) {
        // At full speed, hours pass within the job's wait for a parent. So one feed ends before the next begins.
        Queue<Feed> feeds = new PriorityQueue<>(Comparator.comparingLong(traffic.isPaced() ? Feed::due : Feed::lag));
        Arrays.stream(RawTopic.values())
                .mapToLong(traffic.delivery::lagOf)
                .distinct()
                .forEach(lag -> advance(lag, new Timeline(traffic, start), feeds));
        while (!feeds.isEmpty()) {
            Feed feed = feeds.remove();
            if (traffic.delivery.lagOf(feed.next().topic()) == feed.lag()
                    && !taker.test(feed.next().at(feed.due()))) {
                return;
            }
            advance(feed.lag(), feed.rest(), feeds);
        }
    }

    private static void advance(long lag, Timeline timeline, Queue<Feed> feeds) {
        if (timeline.hasNext()) {
            feeds.add(new Feed(lag, timeline.next(), timeline));
        }
    }
}
