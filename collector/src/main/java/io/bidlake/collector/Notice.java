package io.bidlake.collector;

import org.jspecify.annotations.Nullable;

/**
 * A call that counts.
 *
 * @param destination where a click leads
 */
record Notice(RawRecord record, @Nullable String destination) {}
