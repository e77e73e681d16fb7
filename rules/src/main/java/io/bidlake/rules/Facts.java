package io.bidlake.rules;

import static java.util.Objects.requireNonNull;

import io.bidlake.schemas.Dataset;
import io.bidlake.schemas.rows.Column;
import io.bidlake.schemas.rows.Row;
import java.math.BigDecimal;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The few columns of an event that later events inherit, in the compact form in which they are kept in state. */
public final class Facts {
    /** One column for each inherit number. */
    static final List<Column> INHERITED = List.copyOf(Arrays.stream(Dataset.values())
            .flatMap(dataset -> Column.inheritedIn(dataset).stream())
            .collect(Collectors.toMap(Column::inheritNumber, column -> column, (first, other) -> first, TreeMap::new))
            .values());

    private static final int NUMBERS = INHERITED.get(INHERITED.size() - 1).inheritNumber() + 1;

    // A stored value is tagged with its column's inherit number and one of these.
    private static final int FALSE = 0;
    private static final int TRUE = 1;
    private static final int TEXT = 2;
    private static final int TIME = 3;
    private static final int DECIMAL = 4;
    private static final int KINDS = 8;

    private final byte[] bytes;
    private final boolean isSummary;
    private @Nullable Object @Nullable [] decoded;

    public Facts(byte[] bytes) {
        this(bytes, false);
    }

    public Facts(byte[] bytes, boolean isSummary) {
        this.bytes = bytes;
        this.isSummary = isSummary;
    }

    /** Whether it stands for more events than could be kept apart. */
    boolean isSummary() {
        return isSummary;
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
        return of(row, Column.inheritedIn(row.dataset()));
    }

    /** What all imps of a request pass on and then, if there are several, what else each one does. */
    public static List<Facts> ofRequest(List<Row> imps) {
        Row first = imps.get(0);
        if (imps.size() == 1) {
            return List.of(of(first));
        }
        List<Column> common = new ArrayList<>();
        List<Column> varying = new ArrayList<>();
        for (Column column : Column.inheritedIn(first.dataset())) {
            (imps.stream().allMatch(imp -> Objects.equals(imp.get(column), first.get(column))) ? common : varying)
                    .add(column);
        }
        return Stream.concat(Stream.of(of(first, common)), imps.stream().map(imp -> of(imp, varying)))
                .toList();
    }

    /** What the events share, and the strictest of their flags. */
    public static Facts summaryOf(List<Facts> events) {
        return new Facts(
                of(
                                INHERITED,
                                column -> Restrictions.isFlag(column)
                                        ? Restrictions.strictest(events, column)
                                        : shared(events, column))
                        .bytes,
                true);
    }

    /** The value that every one of the events has, else null. */
    static @Nullable Object shared(List<Facts> events, Column column) {
        Object value = events.isEmpty() ? null : events.get(0).get(column);
        for (Facts event : events) {
            if (value == null || !value.equals(event.get(column))) {
                return null;
            }
        }
        return value;
    }

    public Facts plus(Facts more) {
        return new Facts(ByteBuffer.allocate(bytes.length + more.bytes.length)
                .put(bytes)
                .put(more.bytes)
                .array());
    }

    static Facts of(Row row, List<Column> columns) {
        return of(
                columns,
                column -> column == Column.USER_ID && Restrictions.isRestricted(row::is) ? null : row.get(column));
    }

    private static Facts of(List<Column> columns, Function<Column, @Nullable Object> values) {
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

    public @Nullable Object get(Column column) {
        return values()[column.inheritNumber()];
    }

    public @Nullable String text(Column column) {
        return (String) get(column);
    }

    public long eventTime() {
        return (Long) requireNonNull(get(Column.EVENT_TIMESTAMP));
    }

    boolean is(Column flag) {
        return Boolean.TRUE.equals(get(flag));
    }
}
