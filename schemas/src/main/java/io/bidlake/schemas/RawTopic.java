package io.bidlake.schemas;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.apache.avro.Schema;

/** The topics that ad servers write to, each with its Avro contract. */
public enum RawTopic {
    BID_REQUESTS("bid-requests", "request_id", "a bid request"),
    BID_RESPONSES("bid-responses", "request_id", "a bid response"),
    IMPRESSIONS("impressions", "impression_id", "an impression"),
    CLICKS("clicks", "click_id", "a click"),
    CONVERSIONS("conversions", "conversion_id", "a conversion"),
    TRACKING_EVENTS("tracking-events", "event_id", "a tracking event");

    /** The key that marks a JSON message as being in our shape and units, so that its topic's mapping passes it by. */
    public static final String MAPPED = "bidlake_mapped";

    private final String topic;
    private final String idColumn;
    private final String inWords;

    RawTopic(String topic, String idColumn, String inWords) {
        this.topic = topic;
        this.idColumn = idColumn;
        this.inWords = inWords;
    }

    public static Optional<RawTopic> named(String topic) {
        return Arrays.stream(values()).filter(raw -> raw.topic.equals(topic)).findFirst();
    }

    public static List<String> names() {
        return Arrays.stream(values()).map(RawTopic::topic).toList();
    }

    public String topic() {
        return topic;
    }

    /** The column of the id that users know a message by. */
    public String idColumn() {
        return idColumn;
    }

    /** One of its events, with its article. */
    public String inWords() {
        return inWords;
    }

    public Schema schema() {
        return BundledSchemas.load("raw/" + topic);
    }

    /** Whether its events have no nested fields, and so fit in CSV. */
    public boolean isFlat() {
        return this != BID_REQUESTS && this != BID_RESPONSES;
    }

    /** The tables in which an accepted message of this topic can end. */
    public List<Dataset> facts() {
        return this == BID_RESPONSES
                ? List.of(Dataset.BID_RESPONSES, Dataset.NO_BIDS)
                : List.of(Dataset.valueOf(name()));
    }
}
