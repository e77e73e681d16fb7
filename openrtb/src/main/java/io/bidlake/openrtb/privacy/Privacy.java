package io.bidlake.openrtb.privacy;

import io.bidlake.openrtb.privacy.Consents.Verdict;
import io.bidlake.openrtb.reading.FieldPath;
import io.bidlake.openrtb.reading.LoosePath;
import io.bidlake.openrtb.reading.Node;
import io.bidlake.openrtb.reading.Reading;
import io.bidlake.openrtb.reading.Shape;
import io.bidlake.schemas.RawTopic;
import io.bidlake.schemas.rows.Column;
import io.bidlake.schemas.rows.Repair;
import io.bidlake.schemas.rows.Row;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.BiPredicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads the privacy signals, each of which may stand in several places. The most restrictive reading wins. */
public final class Privacy {
    private static final List<String> GPC = List.of("regs.gpc", "regs.ext.gpc");
    private static final String APPLE_STATUS = "device.ext.atts";

    /** The places of a request that are read though its raw schema lacks them. */
    public static final List<String> OUTSIDE_THE_SCHEMA =
            Stream.concat(GPC.stream(), Stream.of(APPLE_STATUS)).toList();

    private static final String EMPTY_GPP = "DBAA";

    private final List<FieldPath> coppa;
    private final List<FieldPath> gdpr;
    private final List<FieldPath> lmt;
    private final List<FieldPath> consent;
    private final List<FieldPath> usPrivacy;
    private final List<FieldPath> gpp;
    private final List<FieldPath> gppSections;
    private final List<LoosePath> gpc;
    private final LoosePath appleStatus;

    /** The shape is the one that the topic's messages are read into. */
    public Privacy(RawTopic topic, Shape shape) {
        Shape ours = Shape.of(topic.schema());
        coppa = places(ours, "regs.coppa", "regs.ext.coppa", "coppa");
        gdpr = places(ours, "regs.gdpr", "regs.ext.gdpr", "gdpr");
        lmt = places(ours, "device.lmt", "lmt");
        consent = places(ours, "user.consent", "user.ext.consent", "consent");
        usPrivacy = places(ours, "regs.us_privacy", "regs.ext.us_privacy", "us_privacy");
        gpp = places(ours, "regs.gpp", "regs.ext.gpp", "gpp");
        gppSections = places(ours, "regs.gpp_sid", "regs.ext.gpp_sid", "gpp_sid");
        gpc = (topic.isFlat() ? Stream.of("gpc") : GPC.stream())
                .map(path -> new LoosePath(shape, path, Reading.RESTRICTION))
                .toList();
        appleStatus = new LoosePath(shape, topic.isFlat() ? "atts" : APPLE_STATUS, Reading.INTEGER);
    }

    private static List<FieldPath> places(Shape shape, String... paths) {
        return Arrays.stream(paths)
                .flatMap(path -> FieldPath.find(shape, path).stream())
                .toList();
    }

    public void fill(Row row, Node message, Consents consents) {
        row.set(Column.IS_COPPA, restriction(coppa, message))
                .set(Column.IS_GDPR, restriction(gdpr, message))
                .set(Column.IS_LMT, restriction(lmt, message))
                .set(Column.IS_OPTED_OUT, usPrivacy(row, message));
        for (FieldPath place : consent) {
            Object value = place.first(message);
            if (value != null) {
                noteConsent(
                        row,
                        value instanceof String text
                                ? noted(consents.ofTcf(text), place, message)
                                : Verdict.UNREADABLE);
            }
        }
        readGpp(row, message, consents);
        gpc.forEach(
                place -> place.read(message).forEach(flag -> restrictIf(!flag.equals(0), row, Column.IS_OPTED_OUT)));
        // 0 is not yet asked, and 3 is allowed.
        if (appleStatus.read(message).stream().anyMatch(status -> !status.equals(0) && !status.equals(3))) {
            row.set(Column.IS_LMT, true);
        }
    }

    private static void restrictIf(boolean restricts, Row row, Column flag) {
        row.set(flag, restricts || row.is(flag));
    }

    /** Some feeds have no flag for the GDPR, so a TCF string means that it applies unless the flag is 0. */
    private static void noteConsent(Row row, Verdict verdict) {
        restrictIf(row.get(Column.IS_GDPR) == null, row, Column.IS_GDPR);
        row.set(
                Column.HAS_GDPR_CONSENT,
                verdict == Verdict.ALLOWS && !Boolean.FALSE.equals(row.get(Column.HAS_GDPR_CONSENT)));
    }

    private static Verdict noted(Verdict verdict, FieldPath place, Node message) {
        if (verdict == Verdict.UNREADABLE) {
            message.warn(Repair.NOT_UNDERSTOOD, place.path());
        }
        return verdict;
    }

    private static @Nullable Boolean restriction(List<FieldPath> places, Node message) {
        return strictest(places, message, (place, value) -> !value.equals(0));
    }

    /** The column gets the string that counts. */
    private @Nullable Boolean usPrivacy(Row row, Node message) {
        return strictest(usPrivacy, message, (place, value) -> {
            boolean restricts = !(value instanceof String text)
                    || noted(Consents.ofUsPrivacy(text), place, message) != Verdict.ALLOWS;
            if (restricts && value instanceof String && row.has(Column.US_PRIVACY)) {
                row.set(Column.US_PRIVACY, value);
            }
            return restricts;
        });
    }

    private static @Nullable Boolean strictest(
            List<FieldPath> places, Node message, BiPredicate<FieldPath, Object> restrictive) {
        Boolean restricts = null;
        for (FieldPath place : places) {
            Object value = place.first(message);
            // An unreadable ext may hide a signal, but it cannot overrule one that was read.
            if (value == null || (value == Node.UNREADABLE && restricts != null)) {
                continue;
            }
            boolean here = restrictive.test(place, value);
            if (restricts != null && restricts != here) {
                message.warn(Repair.CONFLICT, place.path());
            }
            restricts = here || Boolean.TRUE.equals(restricts);
        }
        return restricts;
    }

    /** Without a list of the sections that apply, all of a string's do. */
    private void readGpp(Row row, Node message, Consents consents) {
        List<@Nullable Object> listed = new ArrayList<>(0);
        gppSections.forEach(place -> listed.addAll(place.all(message)));
        if (listed.contains(Consents.TCF_SECTION)) {
            row.set(Column.IS_GDPR, true);
        }
        boolean allApply = listed.isEmpty() || listed.contains(Node.UNREADABLE);
        for (FieldPath place : gpp) {
            Object value = place.first(message);
            if (value == null
                    || value.equals(EMPTY_GPP)
                    || (!allApply && listed.stream().noneMatch(id -> id instanceof Integer number && number > 0))) {
                continue;
            }
            Map<Integer, Verdict> sections = value instanceof String text ? consents.ofGpp(text) : Map.of();
            if (sections.isEmpty()) {
                if (value instanceof String) {
                    message.warn(Repair.NOT_UNDERSTOOD, place.path());
                }
                row.set(Column.IS_OPTED_OUT, true);
            }
            sections.forEach((id, verdict) -> {
                if (id == Consents.TCF_SECTION && (allApply || listed.contains(id))) {
                    noteConsent(row, noted(verdict, place, message));
                } else if (allApply || listed.contains(id)) {
                    restrictIf(noted(verdict, place, message) != Verdict.ALLOWS, row, Column.IS_OPTED_OUT);
                }
            });
        }
    }
}
