package io.bidlake.lake.settle;

import io.bidlake.schemas.Dataset;
import io.bidlake.services.changes.Spans;
import io.bidlake.services.sql.Query;
import java.time.Instant;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;

/**
 * The rows that one plan starts from.
 *
 * @param reach how far from them their relatives are looked for
 */
record Scope(Map<Dataset, Arrivals> arrivals, Reach reach) {
    /** All but the first make a sweep. */
    enum Reach {
        NEAR,
        JOIN_WINDOW,
        /** And for their own ids, all that is stored. */
        HISTORY
    }

    /** The data sets that decide a bill, parents first. */
    static final List<Dataset> DATASETS = List.of(
            Dataset.BID_REQUESTS,
            Dataset.BID_RESPONSES,
            Dataset.IMPRESSIONS,
            Dataset.CLICKS,
            Dataset.CONVERSIONS,
            Dataset.TRACKING_EVENTS);

    /** The rows of those times that reached Kafka since an instant. */
    record Arrivals(Spans times, Instant receivedSince) {
        Query condition() {
            return Query.of("(:in_times) AND received_at >= :since")
                    .with("in_times", times.condition())
                    .with("since", receivedSince);
        }
    }

    static Scope allRowsOf(Spans times, Reach reach) {
        Map<Dataset, Arrivals> arrivals = new EnumMap<>(Dataset.class);
        DATASETS.forEach(dataset -> arrivals.put(dataset, new Arrivals(times, Instant.EPOCH)));
        return new Scope(arrivals, reach);
    }

    boolean isSweep() {
        return reach != Reach.NEAR;
    }

    Arrivals of(Dataset dataset) {
        return arrivals.getOrDefault(dataset, new Arrivals(new Spans(), Instant.EPOCH));
    }

    Spans times() {
        Spans all = new Spans();
        arrivals.values().forEach(some -> all.addAll(some.times()));
        return all;
    }
}
