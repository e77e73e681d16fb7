package io.bidlake.books.invoices;

import io.bidlake.books.charges.Line;
import io.bidlake.settings.Unbillable;
import java.util.List;

/**
 * All that a document shows.
 *
 * @param lines those of its statement that have an amount, in order. They add up to its net
 */
public record InvoiceContent(Invoice invoice, List<Line> lines, List<NotBilled> notBilled) {
    /** How many of the month's events were left off the bill for one reason. */
    public record NotBilled(Unbillable reason, long impressions, long clicks, long conversions, long views) {}
}
