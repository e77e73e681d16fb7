package io.bidlake.schemas;

import java.math.BigDecimal;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.util.List;
import org.apache.avro.Schema;
import org.jspecify.annotations.Nullable;

/**
 * The sums that a partner reports.
 *
 * @param currency null if it has no money
 * @param dimensions the columns of our impressions by which it is broken down
 */
public record PartnerReport(
        ZoneId zone, boolean isHourly, @Nullable String currency, List<String> dimensions, List<Sum> sums) {
    /** The columns that a report may have. */
    public static final Schema SCHEMA = BundledSchemas.load("report");

    /** Of the day or the hour that starts then, in the report's zone. */
    public record Sum(LocalDateTime start, List<@Nullable String> group, long impressions, BigDecimal spend) {}
}
