package io.bidlake.openrtb.reading;

import java.util.Locale;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** What logs and unfilled tags hold where they have no value. */
public final class NotGiven {
    /** How logs and databases write null. */
    private static final Set<String> NULLS = Set.of("NULL", "\\N", "-");

    private static final Set<String> WORDS =
            Set.of("null", "(null)", "nil", "undefined", "n/a", "#n/a", "(not set)", "\\n");
    /** These can be real elsewhere, as a device's make or a currency that is not known. */
    private static final Set<String> NO_IDS = Set.of("-1", "none", "nan", "unknown", "anonymous");

    private static final int LONGEST_WORD = 9;
    private static final int LONGEST_MACRO = 200;

    /** Between single marks only a name is a macro, since some ids are written {3F2504E0-4F89}. An HTML tag is none. */
    private static final Pattern MACRO = Pattern.compile("""
            (?ix) (?: [$\\#%]!?\\{ | \\{[{%] | \\[[\\[%] | <[%?] | %% | \\$[(\\[] | \\*\\| ) [^a-z]*+ [a-z] .* [}\\])>%*]
            | \\{ [a-z][\\w.:]*+ }
            | (?! (?-i:<[a-z]++>) ) (?: [{\\[<%@$]|\\#++ ) \\h*+ [a-z][a-z_.:\\h-]*+ (?: (?<=_)\\d++ | (?<=:b)64 )? \\h*+ (?: [}\\]>%!@$]|\\#++ )
            | __[a-z][a-z_]*(?:_\\d++)?__ | \\$[a-z][a-z_]*+""");
    /** A character of ASCII as a URL has it, escaped once or twice. */
    private static final Pattern ESCAPE = Pattern.compile("%(?:25)?([2-7]\\p{XDigit})");

    /** A response without a bidid is known by a hash of these ids, and a request keeps any id. */
    private static final Set<String> KEPT =
            Set.of("id", "seatbid.seat", "seatbid.bid.id", "seatbid.bid.impid", "imp.id");

    private static final Pattern MAY_BE_MINUS_ONE = Pattern.compile("(?:startdelay|utcoffset|gpp_sid)$");

    private NotGiven() {}

    /** Whether a sent scalar stands for no value of the field. */
    public static boolean in(Slot field, Object sent) {
        return in(field.reading(), field.path(), sent);
    }

    static boolean in(Reading reading, String path, Object sent) {
        String text = sent instanceof String written ? written.strip() : "";
        boolean isMinusOne = text.equals("-1") || (sent instanceof Number number && number.doubleValue() == -1);
        if (!isMinusOne && !isNoValue(text)) {
            return false;
        }
        return switch (reading) {
            case AS_SENT, AS_TEXT, LOOSE, OBJECT, MARKUP -> false;
            case LONG, DECIMAL, NUMBER, SIGNED_AMOUNT -> !isMinusOne;
            // A player fills a macro with text. A price that is sent as the number -1 is a negative one.
            case AMOUNT, CLEARING_PRICE -> sent instanceof String;
            case INTEGER -> !isMinusOne || !MAY_BE_MINUS_ONE.matcher(path).find();
            // A privacy string that was to be filled in may have been a refusal.
            default ->
                (reading == Reading.CONSENT || path.endsWith("us_privacy") || path.endsWith("gpp"))
                        ? isMinusOne || NULLS.contains(text)
                        : !KEPT.contains(path);
        };
    }

    /** Whether the text is an unfilled macro, or a word for null. */
    public static boolean isNoValue(String text) {
        // Nearly every value is ruled out by its first character.
        if (text.isEmpty() || text.length() > LONGEST_MACRO || "${%[_<#@*(\\-nNuU".indexOf(text.charAt(0)) < 0) {
            return false;
        }
        return (text.length() <= LONGEST_WORD
                        && (NULLS.contains(text) || WORDS.contains(text.toLowerCase(Locale.ROOT))))
                || (!Character.isLetter(text.charAt(0)) && isMacro(text));
    }

    private static boolean isMacro(String text) {
        return MACRO.matcher(text).matches()
                || MACRO.matcher(ESCAPE.matcher(text).replaceAll(NotGiven::unescaped))
                        .matches();
    }

    private static String unescaped(MatchResult escape) {
        return Matcher.quoteReplacement(Character.toString(Integer.parseInt(escape.group(1), 16)));
    }

    /** Taken for ids, these would join strangers. Zero is one of them, but for ids that may come from a counter. */
    public static boolean isNoId(String id, boolean mayBeZero) {
        String bare = id.strip();
        return (isZeros(bare) && !(mayBeZero && bare.equals("0")))
                || (bare.length() <= LONGEST_WORD && NO_IDS.contains(bare.toLowerCase(Locale.ROOT)))
                || isNoValue(bare);
    }

    private static boolean isZeros(String id) {
        for (int index = 0; index < id.length(); index++) {
            if (id.charAt(index) != '0' && id.charAt(index) != '-') {
                return false;
            }
        }
        return true;
    }
}
