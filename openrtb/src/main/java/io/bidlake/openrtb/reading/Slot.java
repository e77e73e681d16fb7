package io.bidlake.openrtb.reading;

import org.jspecify.annotations.Nullable;

/**
 * A field that the job can read.
 *
 * @param path its dotted path from the top of the message, without array positions
 * @param isRowLevel whether each of its objects starts rows of its own
 * @param reading how a scalar is read into it
 * @param pii its tag, if it is personal
 * @param shape its own fields, if it holds objects
 */
public record Slot(
        String path,
        int index,
        boolean repeated,
        boolean isRowLevel,
        Reading reading,
        @Nullable String pii,
        @Nullable Shape shape) {}
