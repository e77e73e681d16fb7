package io.bidlake.job.auction;

import static java.util.Objects.requireNonNull;

import io.bidlake.openrtb.rows.Column;
import io.bidlake.openrtb.rows.Row;
import io.bidlake.schemas.Dataset;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The few columns of an event that later events inherit, in the compact form in which they are kept in state. */
public final class Facts {
    private static final int NUMBERS = 1
            + Arrays.stream(Dataset.values())
                    .flatMap(dataset -> Column.inheritedIn(dataset).stream())
                    .mapToInt(Column::inheritNumber)
                    .max()
                    .orElseThrow();
    private static final List<Column> RESTRICTIONS =
            List.of(Column.IS_COPPA, Column.IS_GDPR, Column.IS_LMT, Column.IS_TEST);

    // A stored value is tagged with its column's inherit number and one of these.
    private static final int FALSE = 0;
    private static final int TRUE = 1;
    private static final int TEXT = 2;
    private static final int TIME = 3;
    private static final int DECIMAL = 4;
    private static final int KINDS = 8;

    private final byte[] bytes;
    private @Nullable Object @Nullable [] decoded;

    public Facts(byte[] bytes) {
        this.bytes = bytes;
    }

    public byte[] bytes() {
        return bytes;
    }

    private @Nullable Object[] values() {
        if (decoded == null) {
            decoded = decode(bytes);
        }
        return decoded;
    }

    /** What the row passes on. The id of a restricted user is never kept. */
    public static Facts of(Row row) {
        return of(
                row,
                Column.inheritedIn(row.dataset()).stream()
                        .filter(column -> column.inheritNumber() <= Column.EVENT_TIMESTAMP.inheritNumber()
                                && (column != Column.IMP_ID || row.dataset() != Dataset.BID_REQUESTS))
                        .toList());
    }

    static Facts of(Row row, List<Column> columns) {
        return of(columns, column -> column == Column.USER_ID && isRestricted(row) ? null : row.get(column));
    }

    static Facts of(List<Column> columns, Function<Column, @Nullable Object> values) {
        return new Facts(Binary.write(out -> {
            for (Column column : columns) {
                Object value = values.apply(column);
                if (value != null) {
                    int kind = value instanceof Boolean flag
                            ? flag ? TRUE : FALSE
                            : value instanceof String ? TEXT : value instanceof Long ? TIME : DECIMAL;
                    out.writeInt(column.inheritNumber() * KINDS + kind);
                    if (kind == TIME) {
                        out.writeLong((Long) value);
                    } else if (kind > TRUE) {
                        out.writeString(value.toString());
                    }
                }
            }
        }));
    }

    private static @Nullable Object[] decode(byte[] bytes) {
        @Nullable Object[] values = new Object[NUMBERS];
        Binary.readAll(bytes, in -> {
            int tag = in.readInt();
            values[tag / KINDS] = switch (tag % KINDS) {
                case TEXT -> in.readString();
                case TIME -> in.readLong();
                case DECIMAL -> new BigDecimal(in.readString());
                default -> tag % KINDS == TRUE;
            };
        });
        return values;
    }

    /** Under COPPA, limit-ad-tracking, or the GDPR without consent: the same condition as the shipped connectors'. */
    public static boolean isRestricted(Row row) {
        return row.is(Column.IS_COPPA)
                || row.is(Column.IS_LMT)
                || (row.is(Column.IS_GDPR) && !row.is(Column.HAS_GDPR_CONSENT));
    }

    public @Nullable Object get(Column column) {
        return values()[column.inheritNumber()];
    }

    public @Nullable String text(Column column) {
        return (String) get(column);
    }

    public long eventTime() {
        return (Long) requireNonNull(get(Column.EVENT_TIMESTAMP));
    }

    /** Fills the child's gaps. Its own values win, except that it cannot lift a restriction of its parent. */
    public void passTo(Row child) {
        for (Column column : Column.inheritedIn(child.dataset())) {
            if (child.has(column) && child.get(column) == null) {
                child.set(column, get(column));
            }
        }
        passRestrictionsTo(child);
    }

    public void passRestrictionsTo(Row child) {
        RESTRICTIONS.stream().filter(this::is).forEach(column -> child.set(column, true));
        if (is(Column.IS_GDPR) && (child.get(Column.HAS_GDPR_CONSENT) == null || !is(Column.HAS_GDPR_CONSENT))) {
            child.set(Column.HAS_GDPR_CONSENT, is(Column.HAS_GDPR_CONSENT));
        }
    }

    private boolean is(Column flag) {
        return Boolean.TRUE.equals(get(flag));
    }
}
