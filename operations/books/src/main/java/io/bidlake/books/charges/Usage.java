package io.bidlake.books.charges;

import io.bidlake.settings.Unbillable;
import java.math.BigDecimal;
import java.time.LocalDate;
import org.jspecify.annotations.Nullable;

/**
 * The sums of some events that any terms price alike.
 *
 * @param forPeriod the month in which they happened
 * @param tableName their data set, and after a space the table that holds them, if that is another
 * @param item what they would be charged as, by number
 * @param day in UTC
 * @param termsDate the date in the books' time zone whose terms and limits apply. For refunds it is their orders'
 * @param revenueDay the day in UTC whose rates value the revenue. For refunds it is their orders' too
 * @param costPerMille a thousand times the spend, in the currency of the cost
 * @param isAttributed whether they are conversions that a click has earned, or refunds of such
 * @param sales the conversions, less the refunds that complete one
 */
public record Usage(
        String forPeriod,
        String tableName,
        Item item,
        LocalDate day,
        LocalDate termsDate,
        boolean isRefund,
        LocalDate revenueDay,
        @Nullable String campaignId,
        @Nullable Unbillable unbillableReason,
        long events,
        BigDecimal spendUsd,
        @Nullable String costCurrency,
        @Nullable BigDecimal costPerMille,
        boolean isAttributed,
        long sales,
        @Nullable String revenueCurrency,
        BigDecimal revenue,
        BigDecimal revenueUsd) {}
