package io.bidlake.openrtb;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElseGet;

import io.bidlake.openrtb.reading.FieldPath;
import io.bidlake.openrtb.reading.Limits;
import io.bidlake.openrtb.reading.LoosePath;
import io.bidlake.openrtb.reading.Node;
import io.bidlake.openrtb.reading.Reading;
import io.bidlake.openrtb.reading.Rejection;
import io.bidlake.openrtb.reading.Shape;
import io.bidlake.openrtb.rows.Projection;
import io.bidlake.schemas.Limit;
import io.bidlake.schemas.RawTopic;
import io.bidlake.schemas.RejectReason;
import io.bidlake.schemas.rows.Column;
import io.bidlake.schemas.rows.Repair;
import io.bidlake.schemas.rows.Row;
import java.math.BigDecimal;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;

/** A bid response gives one row per bid, or one no-bid row. */
final class ResponseFlattener implements Flattener {
    private static final Shape SHAPE = Shape.of(RawTopic.BID_RESPONSES.schema());
    private static final FieldPath ID = FieldPath.of(SHAPE, "id");
    private static final FieldPath SEATBIDS = FieldPath.of(SHAPE, "seatbid");
    private static final FieldPath SEAT = FieldPath.of(SHAPE, "seatbid.seat");
    private static final FieldPath BIDS = FieldPath.of(SHAPE, "seatbid.bid");
    private static final FieldPath PRICE = FieldPath.of(SHAPE, "seatbid.bid.price");
    private static final FieldPath EXP = FieldPath.of(SHAPE, "seatbid.bid.exp");
    // Stored response ids are hashes of these columns, so the list never changes.
    private static final List<Column> HASHED = List.of(
            Column.REQUEST_ID,
            Column.BIDDER_ID,
            Column.BID_ID,
            Column.IMP_ID,
            Column.BID_PRICE,
            Column.CREATIVE_ID,
            Column.NO_BID_REASON);
    private static final int HASH_BYTES = 12;

    private final Projection bids;
    private final Projection noBids;
    private final List<LoosePath> bidCurrencies;

    ResponseFlattener(Projection bids, Projection noBids, Shape shape) {
        this.bidCurrencies = Stream.of("seatbid.bid.cur", "seatbid.bid.currency")
                .map(path -> new LoosePath(shape, path, Reading.CURRENCY))
                .toList();
        this.bids = bids;
        this.noBids = noBids;
    }

    @Override
    public Row sketch(Node message) {
        return noBids.row(message);
    }

    @Override
    public FieldPath idPath() {
        return ID;
    }

    /** Each bidder chooses its own bidid, so only with the seat does it tell the responses to a request apart. */
    @Override
    public String id(Row first) {
        return CompositeKey.of(
                first.text(Column.REQUEST_ID), first.text(Column.BIDDER_ID), first.text(Column.RESPONSE_ID));
    }

    @Override
    public List<Flat> flatten(Node message, long eventTime, Judges judges, DroppedParts dropped) {
        List<Node> seatbids = objects(SEATBIDS, dropped, message);
        List<Flat> rows = new ArrayList<>();
        Set<String> bidIds = new HashSet<>();
        int position = 0;
        for (Node seatbid : seatbids) {
            for (Node bid : objects(BIDS, dropped, message, seatbid)) {
                Limits.check(Limit.BIDS, ++position, "the response");
                try {
                    Flattener.required(BigDecimal.class, PRICE, " in bid " + position, message, seatbid, bid);
                } catch (Rejection e) {
                    dropped.add(BIDS, e);
                    continue;
                }
                Row row = bids.row(message, seatbid, bid)
                        .set(Column.BID_EXPIRES_AT, Flattener.expiry(eventTime, EXP, message, seatbid, bid));
                if (row.get(Column.MARKUP_TYPE) instanceof Integer type
                        && type >= 1
                        && type <= RequestFlattener.MEDIA_TYPES.size()) {
                    row.set(Column.MEDIA_TYPE, RequestFlattener.MEDIA_TYPES.get(type - 1));
                }
                if (row.get(Column.BID_ID) != null
                        && !bidIds.add(CompositeKey.of(row.text(Column.BIDDER_ID), row.text(Column.BID_ID)))) {
                    bid.warn(Repair.REPEATED, "seatbid.bid.id");
                }
                for (LoosePath own : bidCurrencies) {
                    if (!own.read(message, seatbid, bid).stream()
                            .allMatch(code -> code.equals(row.get(Column.BID_CURRENCY)))) {
                        own.warn(Repair.CONFLICT, bid);
                    }
                }
                rows.add(new Flat(row, message, seatbid, bid));
            }
        }
        dropped.checkSomeAreLeft(rows);
        if (rows.isEmpty()) {
            String seat = seatbids.isEmpty() ? null : SEAT.first(String.class, message, seatbids.get(0));
            rows.add(new Flat(noBids.row(message).set(Column.BIDDER_ID, seat), message));
        }
        String responseId = requireNonNullElseGet(rows.get(0).row().text(Column.RESPONSE_ID), () -> hash(rows));
        Limits.check(Limit.ID_LENGTH, responseId.length(), "bidid");
        rows.forEach(flat -> flat.row().set(Column.RESPONSE_ID, responseId));
        return rows;
    }

    private static List<Node> objects(FieldPath path, DroppedParts dropped, Node... levels) {
        if (path.hasUnreadable(levels)) {
            dropped.add(
                    path,
                    new Rejection(RejectReason.INVALID_VALUE, path.path() + " holds something that is not an object"));
        }
        return path.nodes(levels);
    }

    private static String hash(List<Flat> rows) {
        try {
            MessageDigest digest = MessageDigest.getInstance("SHA-256");
            for (Flat flat : rows) {
                for (Column column : HASHED) {
                    digest.update(CompositeKey.of(Objects.toString(flat.row().get(column), null))
                            .getBytes(UTF_8));
                }
            }
            return HexFormat.of().formatHex(digest.digest(), 0, HASH_BYTES);
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("Every JVM has SHA-256", e);
        }
    }
}
