package io.bidlake.schemas;

/** The messages of one raw topic. A duplicate does not also count as rejected. */
public record MessageCounts(long sent, long accepted, long duplicate, long rejected) {
    public static final MessageCounts NONE = new MessageCounts(0, 0, 0, 0);

    public MessageCounts plus(MessageCounts other) {
        return new MessageCounts(
                sent + other.sent, accepted + other.accepted, duplicate + other.duplicate, rejected + other.rejected);
    }
}
