package io.bidlake.api;

import io.bidlake.settings.Party;
import java.time.YearMonth;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The files that the commands {@code statement} and {@code invoice} write for a closed month. */
@FunctionalInterface
public interface Documents {
    /** By the name of its format in those commands. */
    enum Kind {
        STATEMENT_HTML,
        STATEMENT_CSV,
        STATEMENT_JSON,
        INVOICE_PDF,
        INVOICE_HTML,
        INVOICE_UBL,
        INVOICE_XERO
    }

    /** Each file's bytes by its name, for one party or all. Throws a {@link Failure} rather than give none. */
    Map<String, Supplier<byte[]>> of(Kind kind, YearMonth month, @Nullable Party party);
}
