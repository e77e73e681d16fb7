package io.bidlake.job.reading;

import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A field that the job can read.
 *
 * @param path its dotted path from the top of the message, without array positions
 * @param reading how a scalar is read into it
 * @param shape its own fields, if it holds objects
 */
public record Slot(
        String path,
        int index,
        boolean repeated,
        Reading reading,
        @Nullable Shape shape) {
    private static final Set<String> ROW_PATHS = Set.of("imp", "seatbid", "seatbid.bid");

    /** Whether each of its objects starts rows of its own. */
    boolean isRowLevel() {
        return repeated && shape != null && ROW_PATHS.contains(path);
    }
}
