package io.bidlake.job.auction;

import static java.util.Objects.requireNonNull;

import io.bidlake.openrtb.rows.Column;
import io.bidlake.openrtb.rows.Row;
import io.bidlake.schemas.Dataset;
import java.math.BigDecimal;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The few columns of an event that later events inherit, in the compact form in which they are kept in state. */
public final class Facts {
    /** Stored facts name a column by its position here, so add only at the end. */
    private static final List<Column> COLUMNS = List.of(
            Column.PUBLISHER_ID,
            Column.DEVICE_TYPE,
            Column.DEVICE_GEO_COUNTRY,
            Column.DEVICE_GEO_REGION,
            Column.USER_ID,
            Column.IS_COPPA,
            Column.IS_GDPR,
            Column.HAS_GDPR_CONSENT,
            Column.IS_LMT,
            Column.IS_TEST,
            Column.RESPONSE_ID,
            Column.BID_ID,
            Column.IMP_ID,
            Column.BIDDER_ID,
            Column.CAMPAIGN_ID,
            Column.AD_GROUP_ID,
            Column.AD_ID,
            Column.ADVERTISER_ID,
            Column.CREATIVE_ID,
            Column.AD_DOMAIN,
            Column.BID_PRICE,
            Column.BID_CURRENCY,
            Column.REQUEST_ID,
            Column.CLICK_ID,
            Column.EVENT_TIMESTAMP);

    private static final List<Column> OF_REQUEST = COLUMNS.subList(0, COLUMNS.indexOf(Column.RESPONSE_ID));
    private static final List<Column> OF_BID =
            COLUMNS.subList(COLUMNS.indexOf(Column.RESPONSE_ID), COLUMNS.indexOf(Column.REQUEST_ID));
    private static final List<Column> RESTRICTIONS =
            List.of(Column.IS_COPPA, Column.IS_GDPR, Column.IS_LMT, Column.IS_TEST);
    private static final Map<Column, Integer> POSITIONS =
            COLUMNS.stream().collect(Collectors.toMap(Function.identity(), COLUMNS::indexOf));

    private static final int FALSE = 0;
    private static final int TRUE = 1;
    private static final int TEXT = 2;
    private static final int TIME = 3;
    private static final int DECIMAL = 4;
    private static final int KINDS = 8;

    private final byte[] bytes;
    private @Nullable Map<Column, Object> decoded;

    public Facts(byte[] bytes) {
        this.bytes = bytes;
    }

    public byte[] bytes() {
        return bytes;
    }

    private Map<Column, Object> values() {
        if (decoded == null) {
            decoded = decode(bytes);
        }
        return decoded;
    }

    /** What the row passes on. The id of a restricted user is never kept. */
    public static Facts of(Row row) {
        List<Column> columns = row.dataset() == Dataset.BID_REQUESTS
                ? OF_REQUEST
                : row.dataset() == Dataset.BID_RESPONSES ? OF_BID : COLUMNS;
        return new Facts(Binary.write(out -> {
            for (Column column : columns) {
                Object value = row.get(column);
                if (value != null && !(column.equals(Column.USER_ID) && isRestricted(row))) {
                    int kind = value instanceof Boolean flag
                            ? flag ? TRUE : FALSE
                            : value instanceof String ? TEXT : value instanceof Long ? TIME : DECIMAL;
                    out.writeInt(requireNonNull(POSITIONS.get(column)) * KINDS + kind);
                    if (kind == TIME) {
                        out.writeLong((Long) value);
                    } else if (kind > TRUE) {
                        out.writeString(value.toString());
                    }
                }
            }
        }));
    }

    private static Map<Column, Object> decode(byte[] bytes) {
        Map<Column, Object> values = new HashMap<>();
        Binary.readAll(bytes, in -> {
            int tag = in.readInt();
            values.put(
                    COLUMNS.get(tag / KINDS),
                    switch (tag % KINDS) {
                        case TEXT -> in.readString();
                        case TIME -> in.readLong();
                        case DECIMAL -> new BigDecimal(in.readString());
                        default -> tag % KINDS == TRUE;
                    });
        });
        return values;
    }

    /** Under COPPA, limit-ad-tracking, or the GDPR without consent: the same condition as the shipped connectors'. */
    public static boolean isRestricted(Row row) {
        return row.is(Column.IS_COPPA)
                || row.is(Column.IS_LMT)
                || (row.is(Column.IS_GDPR) && !row.is(Column.HAS_GDPR_CONSENT));
    }

    public @Nullable String text(Column column) {
        return (String) values().get(column);
    }

    public long eventTime() {
        return (Long) requireNonNull(values().get(Column.EVENT_TIMESTAMP));
    }

    /** Fills the child's gaps. Its own values win, except that it cannot lift a restriction of its parent. */
    public void passTo(Row child) {
        values().forEach((column, value) -> {
            if (child.has(column) && child.get(column) == null) {
                child.set(column, value);
            }
        });
        passRestrictionsTo(child);
    }

    public void passRestrictionsTo(Row child) {
        RESTRICTIONS.stream().filter(this::is).forEach(column -> child.set(column, true));
        if (is(Column.IS_GDPR) && (child.get(Column.HAS_GDPR_CONSENT) == null || !is(Column.HAS_GDPR_CONSENT))) {
            child.set(Column.HAS_GDPR_CONSENT, is(Column.HAS_GDPR_CONSENT));
        }
    }

    private boolean is(Column flag) {
        return Boolean.TRUE.equals(values().get(flag));
    }
}
