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
    public @Nullable BigDecimal read(String column, String text) {
        if (PLAIN.matcher(text).matches()) {
            return new BigDecimal(text);
        }
        Matcher ambiguous = AMBIGUOUS.matcher(text);
        if (FRACTION.matcher(text).matches() && !ambiguous.matches()) {
            return new BigDecimal(text);
        }
        char mark = ambiguous.matches()
                ? markFor(column, text, ambiguous.group(1).charAt(0))
                : WITH_POINT.matcher(text).matches() ? '.' : ',';
        String digits = text.replaceAll("[^\\d" + mark + "-]", "").replace(mark, '.');
        return (mark == '.' ? WITH_POINT : WITH_COMMA).matcher(text).matches() && !digits.equals("-")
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
