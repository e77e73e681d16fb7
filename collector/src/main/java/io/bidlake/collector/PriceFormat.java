package io.bidlake.collector;

import java.math.BigDecimal;
import org.jspecify.annotations.Nullable;

/**
 * How one exchange writes a price.
 *
 * @param shift the places by which the decimal point moves right to give a CPM
 */
record PriceFormat(int shift, @Nullable PriceCipher cipher) {
    /** Null if it cannot be read. An exchange that encrypts is never believed a plain number. */
    @Nullable
    BigDecimal cpm(String text) {
        BigDecimal price = cipher == null ? NoticeReader.plainNumber(text) : cipher.decrypt(text);
        return price == null || price.signum() < 0 ? null : price.movePointRight(shift);
    }
}
