package io.bidlake.schemas;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.apache.avro.Schema;

/** What the job writes: one normalized topic, one row schema and one table each. */
public enum Dataset {
    BID_REQUESTS,
    BID_RESPONSES,
    NO_BIDS,
    IMPRESSIONS,
    CLICKS,
    CONVERSIONS,
    TRACKING_EVENTS,
    METRIC_DELTAS,
    ALERTS,
    FLAGGED_EVENTS,
    REJECTED_EVENTS;

    /** What the normalized topics start with, unless the job is told otherwise. */
    public static final String TOPIC_PREFIX = "normalized.";

    /** The Kafka header that tells settlement's metric deltas from the job's own. Its value is ignored. */
    public static final String CORRECTION_HEADER = "bidlake.correction";

    private final String tableName = name().toLowerCase(Locale.ROOT);

    public static Optional<Dataset> ofTopic(String topic) {
        return Arrays.stream(values())
                .filter(dataset -> dataset.topic().equals(topic))
                .findFirst();
    }

    public String topic() {
        return topic(TOPIC_PREFIX);
    }

    public String topic(String prefix) {
        return prefix + tableName;
    }

    public String subject() {
        return topic() + "-value";
    }

    /** The table that the shipped connector fills, with its namespace. */
    public String table() {
        return (this == REJECTED_EVENTS ? "quarantine." : "db.") + tableName;
    }

    /** The view of its rows, in whichever tables connectors have put them. */
    public String view() {
        return table().replace(".", ".all_");
    }

    /** The name of the shipped connector. */
    public String connector() {
        return tableName.replace('_', '-');
    }

    public List<String> columns() {
        return schema().getFields().stream().map(Schema.Field::name).toList();
    }

    public Schema schema() {
        return BundledSchemas.load("normalized/" + tableName);
    }
}
