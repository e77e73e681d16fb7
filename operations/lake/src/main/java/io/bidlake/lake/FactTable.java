package io.bidlake.lake;

import io.bidlake.schemas.Dataset;
import io.bidlake.schemas.RawTopic;
import io.bidlake.services.sql.Query;
import java.util.Arrays;
import java.util.List;

/** A table with rows of raw messages, and how a message's id shows in its first row. */
public record FactTable(RawTopic topic, Dataset dataset) {
    public static final List<FactTable> ALL = Arrays.stream(RawTopic.values())
            .flatMap(topic -> topic.facts().stream().map(dataset -> new FactTable(topic, dataset)))
            .toList();

    /** The messages whose id an earlier one has, as topic, partition, offset and id; and, if asked, copies of one message. */
    public Query doubledIds(boolean withCopies) {
        List<String> id = switch (topic) {
            case BID_REQUESTS -> List.of("request_id");
            case BID_RESPONSES -> List.of("request_id", "bidder_id", "response_id");
            case IMPRESSIONS -> List.of("impression_id");
            case CLICKS -> List.of("click_id");
            case CONVERSIONS -> List.of("conversion_id");
        };
        return Query.file("verify/doubled-ids")
                .with("table", Query.table(dataset.table()))
                .with("topic", topic.topic())
                .with("id", Query.name(id.get(0)))
                .with("identity", Query.names(id))
                .with("ranking", Query.of(withCopies ? "row_number" : "dense_rank"));
    }
}
