package io.bidlake.generator;

import io.bidlake.generator.Auction.Bid;
import io.bidlake.schemas.Dataset;
import io.bidlake.schemas.RawTopic;
import io.bidlake.schemas.TrackingType;
import java.util.List;
import java.util.SplittableRandom;

/** Plays out the tracking events of one auction, for the campaigns that send them. */
record Trackers(Traffic traffic, SplittableRandom random, Visit visit, Auction.Events events) {
    private static final List<TrackingType> PLAYBACK = List.of(
            TrackingType.START,
            TrackingType.FIRST_QUARTILE,
            TrackingType.MIDPOINT,
            TrackingType.THIRD_QUARTILE,
            TrackingType.COMPLETE);
    private static final int QUARTILE_MILLIS = 3_750;
    private static final double GOLDEN_RATIO = 0.6180339887;

    void decided(Bid winner, List<Bid> rivals, long time) {
        for (Bid bid : rivals) {
            if (isTracked(bid)) {
                TrackingType type = bid.equals(winner) ? TrackingType.WIN : TrackingType.LOSS;
                String id = String.join(
                        "-",
                        visit.requestId(),
                        bid.offer().impId(),
                        bid.campaign().bidder().seat());
                // OpenRTB's code for having been outbid.
                send(
                        draft(bid, type, id).set("code", type == TrackingType.LOSS ? "102" : null),
                        bid,
                        type,
                        time,
                        false);
            }
        }
    }

    void shown(Bid bid, String impressionId, long time, boolean billable) {
        if (!isTracked(bid)) {
            return;
        }
        if (random.nextDouble() < 0.7) {
            fire(bid, impressionId, TrackingType.VIEWABLE, time + 1_000, billable);
        }
        boolean plays = bid.offer().media().equals("video");
        for (int step = 0; plays && step < PLAYBACK.size(); step++) {
            plays = random.nextDouble() < 0.92;
            TrackingType type = plays ? PLAYBACK.get(step) : step == 0 ? TrackingType.ERROR : TrackingType.SKIP;
            fire(bid, impressionId, type, time + (long) step * QUARTILE_MILLIS, billable);
        }
    }

    /** Spread over the large campaigns and the small, and the largest is always one. */
    private boolean isTracked(Bid bid) {
        return bid.campaign().index() * GOLDEN_RATIO % 1 < traffic.trackingRate;
    }

    private void fire(Bid bid, String impressionId, TrackingType type, long time, boolean billable) {
        Draft event = draft(bid, type, impressionId)
                .set("impression_id", impressionId)
                // VAST's code for a media file that the player could not find.
                .set("code", type == TrackingType.ERROR ? "401" : null);
        Draft again = event.copy().set("event_id", impressionId + "-" + type + "-again");
        send(event, bid, type, time, billable);
        if (traffic.untidiness.strikes(Untidiness.Kind.REPEAT, random)) {
            // At the same time, so that it is of no matter which of the two counts.
            send(again, bid, type, time, false);
        }
    }

    private Draft draft(Bid bid, TrackingType type, String subject) {
        return bid.notice(RawTopic.TRACKING_EVENTS, visit)
                .set("event_id", subject + "-" + type)
                .set("event_type", type.name());
    }

    private void send(Draft event, Bid bid, TrackingType type, long time, boolean counts) {
        events.add(RawTopic.TRACKING_EVENTS, event, time, totals -> {
            totals.row(Dataset.TRACKING_EVENTS);
            if (counts && !visit.test()) {
                totals.tracked(bid.campaign().id(), type);
            }
        });
    }
}
