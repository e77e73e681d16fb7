package io.bidlake.cli.verify;

import io.bidlake.schemas.Dataset;
import io.bidlake.schemas.RawTopic;
import java.util.Arrays;
import java.util.List;

/** A table with rows of raw messages, and how a message's id shows in its first row. */
public record FactTable(RawTopic topic, Dataset dataset) {
    public static final List<FactTable> ALL = Arrays.stream(RawTopic.values())
            .flatMap(topic -> topic.facts().stream().map(dataset -> new FactTable(topic, dataset)))
            .toList();

    /** The messages whose id an earlier one has, as topic, partition, offset and id; and, if asked, copies of one message. */
    public String doubledIds(boolean withCopies) {
        List<String> id = switch (topic) {
            case BID_REQUESTS -> List.of("request_id");
            case BID_RESPONSES -> List.of("request_id", "bidder_id", "response_id");
            case IMPRESSIONS -> List.of("impression_id");
            case CLICKS -> List.of("click_id");
            case CONVERSIONS -> List.of("conversion_id");
        };
        return """
                SELECT '%s' AS source_topic, source_partition, source_offset, id FROM (
                  SELECT source_partition, source_offset, %s AS id, %s() OVER (PARTITION BY %s ORDER BY received_at, source_partition, source_offset) AS arrival
                  FROM %s WHERE source_row_index = 0)
                WHERE arrival > 1""".formatted(
                        topic.topic(),
                        id.get(0),
                        withCopies ? "row_number" : "dense_rank",
                        String.join(", ", id),
                        dataset.table());
    }
}
