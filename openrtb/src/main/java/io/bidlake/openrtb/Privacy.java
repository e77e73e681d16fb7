package io.bidlake.openrtb;

import io.bidlake.openrtb.reading.FieldPath;
import io.bidlake.openrtb.reading.Node;
import io.bidlake.openrtb.reading.Repair;
import io.bidlake.openrtb.reading.Shape;
import io.bidlake.openrtb.rows.Column;
import io.bidlake.openrtb.rows.Row;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reads the privacy signals, each of which may stand in several places. The most restrictive reading wins. */
final class Privacy {
    private final List<FieldPath> coppa;
    private final List<FieldPath> gdpr;
    private final List<FieldPath> lmt;
    private final List<FieldPath> consent;

    Privacy(Shape shape) {
        coppa = places(shape, "regs.coppa", "regs.ext.coppa", "coppa");
        gdpr = places(shape, "regs.gdpr", "regs.ext.gdpr", "gdpr");
        lmt = places(shape, "device.lmt", "lmt");
        consent = places(shape, "user.consent", "user.ext.consent", "consent");
    }

    private static List<FieldPath> places(Shape shape, String... paths) {
        return Arrays.stream(paths)
                .flatMap(path -> FieldPath.find(shape, path).stream())
                .toList();
    }

    void fill(Row row, Node message) {
        row.set(Column.IS_COPPA, restriction(coppa, message))
                .set(Column.IS_GDPR, restriction(gdpr, message))
                .set(Column.IS_LMT, restriction(lmt, message))
                .set(Column.HAS_GDPR_CONSENT, hasConsent(message));
    }

    private static @Nullable Boolean restriction(List<FieldPath> places, Node message) {
        Boolean restricts = null;
        for (FieldPath place : places) {
            Object value = place.first(message);
            // An unreadable ext may hide a signal, but it cannot overrule one that was read.
            if (value == null || (value == Node.UNREADABLE && restricts != null)) {
                continue;
            }
            boolean here = !value.equals(0);
            if (restricts != null && restricts != here) {
                message.warn(Repair.CONFLICT, place.path());
            }
            restricts = here || Boolean.TRUE.equals(restricts);
        }
        return restricts;
    }

    private @Nullable Boolean hasConsent(Node message) {
        Boolean hasConsent = null;
        for (FieldPath place : consent) {
            Object value = place.first(message);
            if (value instanceof String) {
                return true;
            }
            if (value != null) {
                hasConsent = false;
            }
        }
        return hasConsent;
    }
}
