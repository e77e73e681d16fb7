package io.bidlake.schemas;

/** The bounds on one raw message. Past any of them it is rejected as {@link RejectReason#TOO_LARGE}. */
public enum Limit {
    MESSAGE_BYTES(1 << 20, "bytes"),
    NESTING(64, "levels of nesting"),
    OBJECTS(20_000, "objects"),
    ITEMS(20_000, "array items"),
    IMPS(500, "imps"),
    BIDS(1_000, "bids"),
    NUMBER_LENGTH(100, "characters in a number"),
    ID_LENGTH(1_000, "characters"),
    ROW_BYTES(4 << 20, "bytes of rows"),
    /** How much of a rejected message is kept. Past it the payload is cut, so that the reject fits its topic. */
    KEPT_PAYLOAD_BYTES(4 << 20, "bytes");

    /** What a normalized topic must accept: the largest row or reject, and room for Kafka's own framing. */
    public static final int NORMALIZED_MESSAGE_BYTES = 5 << 20;

    private final int max;
    private final String unit;

    Limit(int max, String unit) {
        this.max = max;
        this.unit = unit;
    }

    public int max() {
        return max;
    }

    public String exceededBy(String what) {
        return what + " has more than " + max + " " + unit;
    }
}
