package io.bidlake.settings.csv;

import java.math.BigDecimal;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads numbers as spreadsheets write them, and refuses to guess where 1.250 could be 1250 too. */
public final class CsvNumbers {
    /** Follows a number that its file leaves in doubt, so that no later reader takes it for a plain one. */
    public static final String IN_DOUBT = "?";

    private static final Pattern PLAIN = Pattern.compile("-?\\d{1,40}");
    private static final Pattern FRACTION = Pattern.compile("\\d{1,40}\\.\\d{1,40}");
    private static final Pattern AMBIGUOUS = Pattern.compile("-?[1-9]\\d{0,2}([.,])\\d{3}");
    private static final Pattern WITH_POINT =
            Pattern.compile("-?(?:\\d{0,40}|[1-9]\\d{0,2}(?:[,'’ \\u00A0\\u202F]\\d{3}){1,9})(?:\\.\\d{1,40})?");
    private static final Pattern WITH_COMMA =
            Pattern.compile("-?(?:\\d{0,40}|[1-9]\\d{0,2}(?:[.'’ \\u00A0\\u202F]\\d{3}){1,9})(?:,\\d{1,40})?");

    private final char delimiter;
    private final @Nullable Character decimalMark;

    /** Unless the user names the decimal mark, it is the one that the file's first numbers leave no doubt about. */
    public CsvNumbers(char delimiter, @Nullable Character chosenMark, Stream<String> firstNumbers) {
        Set<Character> seen = firstNumbers
                .filter(text -> WITH_POINT.matcher(text).matches()
                        != WITH_COMMA.matcher(text).matches())
                .map(text -> WITH_POINT.matcher(text).matches() ? '.' : ',')
                .collect(Collectors.toSet());
        this.delimiter = delimiter;
        this.decimalMark = chosenMark != null
                ? chosenMark
                : seen.size() == 1 ? seen.iterator().next() : null;
    }

    /** Null if the text is no number. Throws {@link IllegalArgumentException} if it has two readings. */
    public @Nullable BigDecimal read(String column, String written) {
        String text = inAscii(written);
        if (PLAIN.matcher(text).matches()) {
            return new BigDecimal(text);
        }
        Matcher ambiguous = AMBIGUOUS.matcher(text);
        if (FRACTION.matcher(text).matches() && !ambiguous.matches()) {
            return new BigDecimal(text);
        }
        return ambiguous.matches()
                ? withMark(text, markFor(column, text, ambiguous.group(1).charAt(0)))
                : unambiguous(text);
    }

    public static boolean isAmbiguous(String text) {
        return AMBIGUOUS.matcher(inAscii(text)).matches();
    }

    /** Without a plus sign, and with full-width digits and a typeset minus as plain ones. */
    private static String inAscii(String text) {
        char[] plain = text.substring(text.startsWith("+") ? 1 : 0).toCharArray();
        for (int index = 0; index < plain.length; index++) {
            char next = plain[index];
            plain[index] = next == '−' ? '-' : next >= '，' && next <= '９' ? (char) (next - '０' + '0') : next;
        }
        return new String(plain);
    }

    /** For a number that comes alone, such as 1,450.00 or 24,90. Null if it has no reading, or two. */
    public static @Nullable BigDecimal unambiguous(String written) {
        String text = inAscii(written);
        return isAmbiguous(text)
                ? null
                : withMark(text, WITH_POINT.matcher(text).matches() ? '.' : ',');
    }

    private static @Nullable BigDecimal withMark(String text, char mark) {
        String digits = text.replaceAll("[^\\d" + mark + "-]", "").replace(mark, '.');
        return (mark == '.' ? WITH_POINT : WITH_COMMA).matcher(text).matches()
                        && !digits.equals("-")
                        && !digits.isEmpty()
                ? new BigDecimal(digits)
                : null;
    }

    private char markFor(String column, String text, char separator) {
        // Semicolons are what spreadsheets use where the comma is the decimal mark.
        boolean isUsual = separator == ',' ? delimiter == ';' : delimiter == ',';
        if (decimalMark != null ? decimalMark == separator : isUsual) {
            return separator;
        } else if (decimalMark != null) {
            return decimalMark;
        }
        throw new IllegalArgumentException(column + " is " + text + ", which could be a fraction or a thousand");
    }
}
