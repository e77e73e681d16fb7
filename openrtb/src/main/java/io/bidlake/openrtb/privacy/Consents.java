package io.bidlake.openrtb.privacy;

import static io.bidlake.settings.JsonFiles.check;

import com.fasterxml.jackson.databind.JsonNode;
import com.iab.gpp.encoder.GppModel;
import com.iab.gpp.encoder.section.EncodableSection;
import com.iab.gpp.encoder.section.HeaderV1;
import com.iabtcf.decoder.TCString;
import com.iabtcf.utils.IntIterable;
import io.bidlake.settings.JsonFiles;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads the IAB's privacy strings, by what {@code privacy.json} counts as consent. Strings repeat, so it remembers them. Not thread-safe. */
public final class Consents {
    static final int TCF_SECTION = 2;

    private static final int US_PRIVACY_SECTION = 6;
    private static final int US_NATIONAL_SECTION = 7;
    private static final int LONGEST = 10_000;
    private static final int LONGEST_GPP_HEADER = 40;
    private static final int REMEMBERED_CHARACTERS = 4_000_000;
    private static final Pattern US_PRIVACY = Pattern.compile("(?i)1[YN-]{3}");
    private static final List<String> OPT_OUTS = List.of("SaleOptOut", "SharingOptOut", "TargetedAdvertisingOptOut");

    /** From then on, TCF 2.3 wants a string to list the vendors that its user was shown. */
    private static final Instant DISCLOSURE_FROM = Instant.parse("2026-03-01T00:00:00Z");
    /** A segment of type 1, which its first three bits give. */
    private static final Pattern DISCLOSED_VENDORS = Pattern.compile("\\.[I-P][^.]*");
    /** Version 1 as Google's consent SDK writes it: all 60 bits, without the padding that the library insists on. */
    private static final Pattern UNPADDED_US_NATIONAL = Pattern.compile("^B[\\w-]{9}(?![\\w-])");

    /** What a string says about keeping its user's ids. */
    enum Verdict {
        ALLOWS,
        REFUSES,
        UNREADABLE;

        static Verdict of(boolean allows) {
            return allows ? ALLOWS : REFUSES;
        }
    }

    private final List<Integer> purposes;
    private final @Nullable Integer vendor;
    private final Map<String, Verdict> tcf = new HashMap<>();
    private final Map<String, Map<Integer, Verdict>> gpp = new HashMap<>();
    private int remembered;

    private Consents(List<Integer> purposes, @Nullable Integer vendor) {
        this.purposes = purposes;
        this.vendor = vendor;
    }

    public static Consents byDefault() {
        return parse("{}");
    }

    /** Throws {@link IllegalArgumentException} with what is wrong. */
    public static Consents parse(String json) {
        JsonNode file = JsonFiles.object(json);
        JsonFiles.checkKeys(file, List.of("tcf_purposes", "tcf_vendor_id"));
        JsonNode purposes = file.path("tcf_purposes");
        JsonNode vendor = file.path("tcf_vendor_id");
        check(
                purposes.isMissingNode()
                        || (!purposes.isEmpty()
                                && purposes.isArray()
                                && purposes.valueStream().allMatch(purpose -> isWithin(purpose, 24))),
                "tcf_purposes must be an array of numbers from 1 to 24");
        check(
                !file.hasNonNull("tcf_vendor_id") || isWithin(vendor, 65_535),
                "tcf_vendor_id must be a number from 1 to 65535, or null");
        return new Consents(
                purposes.isMissingNode()
                        ? List.of(1)
                        : purposes.valueStream().map(JsonNode::asInt).toList(),
                vendor.isInt() ? vendor.asInt() : null);
    }

    private static boolean isWithin(JsonNode number, int most) {
        return number.isInt() && number.asInt() >= 1 && number.asInt() <= most;
    }

    static Verdict ofUsPrivacy(String text) {
        String signal = text.strip();
        return US_PRIVACY.matcher(signal).matches()
                ? Verdict.of(Character.toUpperCase(signal.charAt(2)) != 'Y')
                : Verdict.UNREADABLE;
    }

    Verdict ofTcf(String text) {
        return recall(tcf, text, this::decodeTcf, Verdict.UNREADABLE);
    }

    /** By section. Empty if the string cannot be read. */
    Map<Integer, Verdict> ofGpp(String text) {
        return recall(gpp, text, this::decodeGpp, Map.of());
    }

    private <T> T recall(Map<String, T> memory, String text, Function<String, T> decoder, T unreadable) {
        T known = text.length() > LONGEST ? unreadable : memory.get(text);
        if (known == null) {
            remembered += text.length() + 100;
            if (remembered > REMEMBERED_CHARACTERS) {
                tcf.clear();
                gpp.clear();
                remembered = 0;
            }
            known = attempt(() -> decoder.apply(text.strip()), unreadable);
            memory.put(text, known);
        }
        return known;
    }

    /** The libraries decode lazily, and throw whatever occurs to them. */
    private static <T> T attempt(Supplier<T> decoder, T unreadable) {
        try {
            return decoder.get();
        } catch (RuntimeException e) {
            return unreadable;
        }
    }

    private Verdict decodeTcf(String text) {
        String coreSegment = text.split("\\.", 2)[0];
        TCString core = TCString.decode(coreSegment);
        if (core.getVersion() != 2) {
            return Verdict.UNREADABLE;
        }
        boolean allows = purposes.stream().allMatch(core.getPurposesConsent()::contains)
                && (vendor == null || core.getVendorConsent().contains(vendor));
        if (core.getCreated().isBefore(DISCLOSURE_FROM) && core.getLastUpdated().isBefore(DISCLOSURE_FROM)) {
            return Verdict.of(allows);
        }
        Matcher segment = DISCLOSED_VENDORS.matcher(text);
        if (!segment.find()) {
            return Verdict.UNREADABLE;
        }
        IntIterable disclosed = TCString.decode(coreSegment + segment.group()).getDisclosedVendors();
        return Verdict.of(allows && (vendor == null || disclosed.contains(vendor)));
    }

    private Map<Integer, Verdict> decodeGpp(String text) {
        String[] parts = text.split("~", -1);
        // A header lists its sections by ranges, so a long one could name millions.
        List<Integer> ids = parts[0].length() > LONGEST_GPP_HEADER || !parts[0].startsWith("DB")
                ? List.of()
                : new HeaderV1(parts[0]).getSectionsIds();
        if (ids.size() != parts.length - 1) {
            return Map.of();
        }
        Map<Integer, Verdict> sections = new HashMap<>();
        for (int index = 0; index < ids.size(); index++) {
            int id = ids.get(index);
            String section = parts[index + 1];
            sections.put(id, attempt(() -> decodeSection(id, section), Verdict.UNREADABLE));
        }
        return sections;
    }

    private Verdict decodeSection(int id, String text) {
        if (id <= US_PRIVACY_SECTION) {
            return id == TCF_SECTION
                    ? decodeTcf(text)
                    : id == US_PRIVACY_SECTION ? ofUsPrivacy(text) : Verdict.UNREADABLE;
        }
        GppModel model = new GppModel();
        model.decodeSection(
                id,
                id == US_NATIONAL_SECTION ? UNPADDED_US_NATIONAL.matcher(text).replaceFirst("$0A") : text);
        EncodableSection section = model.getSection(id);
        if (section == null || text.isEmpty()) {
            return Verdict.UNREADABLE;
        }
        return Verdict.of(OPT_OUTS.stream().noneMatch(field -> says(section, field, 1)) && !says(section, "Gpc", true));
    }

    private static boolean says(EncodableSection section, String field, Object value) {
        return section.hasField(field) && value.equals(section.getFieldValue(field));
    }
}
