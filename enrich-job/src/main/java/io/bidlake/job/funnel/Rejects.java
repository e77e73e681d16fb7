package io.bidlake.job.funnel;

import io.bidlake.job.JobSettings;
import io.bidlake.job.billing.BillingFile;
import io.bidlake.job.billing.RatesFile;
import io.bidlake.openrtb.Outcome;
import io.bidlake.openrtb.RawMessage;
import io.bidlake.openrtb.rows.RowLayouts;
import io.bidlake.rules.Pricing;
import io.bidlake.schemas.rows.EncodedRow;
import io.bidlake.schemas.rows.Row;
import io.bidlake.settings.ExchangeRates;
import java.util.function.Supplier;

/** Makes the rows of rejects, each with the money that its message carried. */
final class Rejects {
    private final RowLayouts layouts;
    private final Supplier<ExchangeRates> rates;
    private final Supplier<BillingFile> billing;

    Rejects(JobSettings settings, RowLayouts layouts) {
        this.layouts = layouts;
        this.rates = RatesFile.watch(settings);
        this.billing = BillingFile.watch(settings);
    }

    EncodedRow of(Outcome.Rejected rejected, RawMessage message) {
        Row row = rejected.toRow(layouts, message);
        if (message.kind().isFlat() && rejected.read() != null) {
            Pricing.priceReject(
                    row, rejected.read(), rates.get(), billing.get().policy().defaultCurrency());
        }
        return row.encode();
    }
}
