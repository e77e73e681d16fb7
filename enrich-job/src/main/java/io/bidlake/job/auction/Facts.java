package io.bidlake.job.auction;

import static java.util.Objects.requireNonNull;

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
    private static final List<String> COLUMNS = List.of(
            "publisher_id",
            "device_type",
            "device_geo_country",
            "device_geo_region",
            "user_id",
            "is_coppa",
            "is_gdpr",
            "has_gdpr_consent",
            "is_lmt",
            "is_test",
            "response_id",
            "bid_id",
            "imp_id",
            "bidder_id",
            "campaign_id",
            "ad_group_id",
            "ad_id",
            "advertiser_id",
            "creative_id",
            "ad_domain",
            "bid_price",
            "bid_currency",
            "request_id",
            "click_id",
            "event_timestamp");

    private static final List<String> OF_REQUEST = COLUMNS.subList(0, COLUMNS.indexOf("response_id"));
    private static final List<String> OF_BID =
            COLUMNS.subList(COLUMNS.indexOf("response_id"), COLUMNS.indexOf("request_id"));
    private static final List<String> RESTRICTIONS = List.of("is_coppa", "is_gdpr", "is_lmt", "is_test");
    private static final Map<String, Integer> POSITIONS =
            COLUMNS.stream().collect(Collectors.toMap(Function.identity(), COLUMNS::indexOf));

    private static final int FALSE = 0;
    private static final int TRUE = 1;
    private static final int TEXT = 2;
    private static final int TIME = 3;
    private static final int DECIMAL = 4;
    private static final int KINDS = 8;

    private final Map<String, Object> values;

    private Facts(Map<String, Object> values) {
        this.values = values;
    }

    /** What the row passes on. The id of a restricted user is never kept. */
    public static byte[] of(Row row) {
        List<String> columns = row.dataset() == Dataset.BID_REQUESTS
                ? OF_REQUEST
                : row.dataset() == Dataset.BID_RESPONSES ? OF_BID : COLUMNS;
        return Binary.write(out -> {
            for (String column : columns) {
                Object value = row.get(column);
                if (value != null && !(column.equals("user_id") && isRestricted(row))) {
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
        });
    }

    public static Facts decode(byte[] bytes) {
        Map<String, Object> values = new HashMap<>();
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
        return new Facts(values);
    }

    /** Under COPPA, limit-ad-tracking, or the GDPR without consent: the same condition as the shipped connectors'. */
    public static boolean isRestricted(Row row) {
        return row.is("is_coppa") || row.is("is_lmt") || (row.is("is_gdpr") && !row.is("has_gdpr_consent"));
    }

    public @Nullable String text(String column) {
        return (String) values.get(column);
    }

    public long eventTime() {
        return (Long) requireNonNull(values.get("event_timestamp"));
    }

    /** Fills the child's gaps. Its own values win, except that it cannot lift a restriction of its parent. */
    public void passTo(Row child) {
        values.forEach((column, value) -> {
            if (child.has(column) && child.get(column) == null) {
                child.set(column, value);
            }
        });
        passRestrictionsTo(child);
    }

    public void passRestrictionsTo(Row child) {
        RESTRICTIONS.stream().filter(this::is).forEach(column -> child.set(column, true));
        if (is("is_gdpr") && (child.get("has_gdpr_consent") == null || !is("has_gdpr_consent"))) {
            child.set("has_gdpr_consent", is("has_gdpr_consent"));
        }
    }

    private boolean is(String flag) {
        return Boolean.TRUE.equals(values.get(flag));
    }
}
