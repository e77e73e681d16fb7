package io.bidlake.services.sums;

import io.bidlake.schemas.Dataset;
import io.bidlake.schemas.RawTopic;
import io.bidlake.services.changes.Spans;
import io.bidlake.services.sql.Query;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Counts the funnel's events and the raw messages by minute, in the form of {@link Summed#TRAFFIC_TABLE}. */
public final class TrafficCounts {
    /** Those with rows of raw messages. */
    public static final List<Dataset> DATASETS = Stream.concat(
                    Arrays.stream(RawTopic.values()).flatMap(topic -> topic.facts().stream()),
                    Stream.of(Dataset.REJECTED_EVENTS))
            .toList();

    private TrafficCounts() {}

    /** The one by which its rows are partitioned, and deleted by age. */
    public static String timeColumn(Dataset dataset) {
        return dataset == Dataset.REJECTED_EVENTS ? "record_timestamp" : "event_timestamp";
    }

    /** Of each data set's rows that happened in its hours, and meet the condition. */
    public static Query of(Map<Dataset, Spans> hours, Query condition) {
        return Query.joined(
                "UNION ALL",
                hours.entrySet().stream()
                        .map(some -> of(some.getKey(), some.getValue(), condition))
                        .toList());
    }

    private static Query of(Dataset dataset, Spans hours, Query condition) {
        Query counts = Query.file("sums/traffic")
                .with("view", Query.table(dataset.view()))
                .with("table_name", dataset.table())
                .with("time", Query.name(timeColumn(dataset)))
                .with("in_hours", hours.condition(Query.name(timeColumn(dataset))))
                .with("condition", condition)
                .with("is_event", Query.of(isEvent(dataset)));
        return Arrays.stream(RawTopic.values())
                .filter(topic -> topic.facts().contains(dataset))
                .findFirst()
                .map(topic -> counts.with("topic", topic.topic())
                        .with("outcome", "ACCEPTED")
                        .with("is_message", Query.of("source_row_index = 0"))
                        .with("is_late", Query.name("is_late")))
                .orElseGet(() -> counts.with("topic", Query.name("source_topic"))
                        .with("outcome", Query.name("reason"))
                        .with("is_message", true)
                        .with("is_late", false));
    }

    private static String isEvent(Dataset dataset) {
        return switch (dataset) {
            case BID_REQUESTS -> "NOT is_test AND source_row_index = 0";
            case BID_RESPONSES -> "true";
            case IMPRESSIONS, CLICKS -> "NOT is_test";
            case CONVERSIONS -> "NOT is_test AND refund_of IS NULL";
            default -> "false";
        };
    }

    /** A condition for the stored counts that those of these hours replace. */
    public static Query replacedBy(Map<Dataset, Spans> hours) {
        return Query.joined(
                "OR",
                hours.entrySet().stream()
                        .map(some -> Query.of("stored.table_name = :name AND (:in_hours)")
                                .with("name", some.getKey().table())
                                .with("in_hours", some.getValue().condition(Query.name("stored", "hour"))))
                        .toList());
    }
}
