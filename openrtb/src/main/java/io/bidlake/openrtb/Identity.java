package io.bidlake.openrtb;

import static java.util.Objects.requireNonNull;

import io.bidlake.schemas.Dataset;
import io.bidlake.schemas.rows.Column;
import io.bidlake.schemas.rows.Refund;
import io.bidlake.schemas.rows.Row;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** What tells apart the messages that share an id: the columns that their schema marks as identity. */
public final class Identity {
    /** The fingerprint of a message that is known by its id alone. */
    public static final long ID_ONLY = 0;

    private static final Map<Dataset, List<Column>> COLUMNS = Column.marked("identity");
    private static final List<Column> OWNERS = List.of(Column.ADVERTISER_ID, Column.CAMPAIGN_ID, Column.NAMED_CLICK_ID);

    private Identity() {}

    /** Whatever the order of the rows. Fingerprints are stored in savepoints and exports, so the hash cannot change. */
    static long fingerprint(List<Row> rows) {
        Row first = rows.get(0);
        List<Column> columns = requireNonNull(COLUMNS.get(first.dataset()));
        long sum = 0;
        if (first.dataset() == Dataset.CONVERSIONS) {
            // Each advertiser numbers its own orders.
            sum = add(
                    1,
                    OWNERS.stream()
                            .map(first::get)
                            .filter(Objects::nonNull)
                            .findFirst()
                            .orElse(null));
            if (Refund.is(first)) {
                sum = add(sum, Refund.mark(first));
            }
        } else if (columns.size() == 1) {
            return ID_ONLY;
        }
        for (Row row : rows) {
            long hash = 1;
            for (Column column : columns) {
                hash = add(hash, row.get(column));
            }
            sum += hash;
        }
        // Exchanges number their auctions alike.
        if (first.dataset() != Dataset.CONVERSIONS && first.get(Column.EXCHANGE) != null) {
            sum = add(sum, first.get(Column.EXCHANGE));
        }
        return sum == ID_ONLY ? 1 : sum;
    }

    /** What a duplicate shares with a message, among those of its topic. */
    public static String of(String id, long fingerprint) {
        return fingerprint == ID_ONLY ? id : id + "#" + HexFormat.of().toHexDigits(fingerprint);
    }

    private static long add(long hash, @Nullable Object value) {
        if (value == null) {
            return mix(hash, -1);
        }
        String text = value.toString();
        long sum = hash;
        for (int index = 0; index < text.length(); index++) {
            sum = mix(sum, text.charAt(index));
        }
        return mix(sum, -2 - text.length());
    }

    private static long mix(long hash, int next) {
        long product = (hash + next) * 0x9E3779B97F4A7C15L;
        return product ^ (product >>> 29);
    }
}
