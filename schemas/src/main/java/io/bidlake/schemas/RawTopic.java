package io.bidlake.schemas;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.apache.avro.Schema;

/** The topics that ad servers write to, each with its Avro contract. */
public enum RawTopic {
    BID_REQUESTS("bid-requests"),
    BID_RESPONSES("bid-responses"),
    IMPRESSIONS("impressions"),
    CLICKS("clicks"),
    CONVERSIONS("conversions");

    /** The key that marks a JSON message as being in our shape and units, so that its topic's mapping passes it by. */
    public static final String MAPPED = "bidlake_mapped";

    private final String topic;

    RawTopic(String topic) {
        this.topic = topic;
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

    public Schema schema() {
        return BundledSchemas.load("raw/" + topic);
    }

    /** Whether its events have no nested fields, and so fit in CSV. */
    public boolean isFlat() {
        return this != BID_REQUESTS && this != BID_RESPONSES;
    }

    /** The tables in which an accepted message of this topic can end. */
    public List<Dataset> facts() {
        return switch (this) {
            case BID_REQUESTS -> List.of(Dataset.BID_REQUESTS);
            case BID_RESPONSES -> List.of(Dataset.BID_RESPONSES, Dataset.NO_BIDS);
            case IMPRESSIONS -> List.of(Dataset.IMPRESSIONS);
            case CLICKS -> List.of(Dataset.CLICKS);
            case CONVERSIONS -> List.of(Dataset.CONVERSIONS);
        };
    }
}
