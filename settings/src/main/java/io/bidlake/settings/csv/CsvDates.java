package io.bidlake.settings.csv;

import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.time.format.ResolverStyle;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Reads dates as spreadsheets write them, and refuses to guess where 01/02/2030 could be two days. */
public final class CsvDates {
    private static final Pattern MIDNIGHT = Pattern.compile("[T ]0?0:00(:00(\\.0+)?)?Z?$");
    private static final Pattern ISO = Pattern.compile("\\d{4}-\\d\\d-\\d\\d");

    private static final List<DateTimeFormatter> FORMS = Stream.of(
                    "uuuu-M-d",
                    "uuuu/M/d",
                    "uuuu.M.d",
                    "uuuuMMdd",
                    "d.M.uuuu",
                    "d/M/uuuu",
                    "M/d/uuuu",
                    "d-M-uuuu",
                    "M-d-uuuu",
                    "d MMM uuuu",
                    "d-MMM-uuuu",
                    "d MMMM uuuu",
                    "MMM d, uuuu",
                    "MMMM d, uuuu")
            .map(form -> new DateTimeFormatterBuilder()
                    .parseCaseInsensitive()
                    .appendPattern(form)
                    .toFormatter(Locale.ENGLISH)
                    .withResolverStyle(ResolverStyle.STRICT))
            .toList();

    private CsvDates() {}

    public static LocalDate read(String text) {
        String date = MIDNIGHT.matcher(text).replaceFirst("");
        List<LocalDate> readings =
                // Each form that fails costs an exception, which a long file cannot afford.
                FORMS.stream()
                        .limit(ISO.matcher(date).matches() ? 1 : FORMS.size())
                        .flatMap(form -> as(form, date))
                        .distinct()
                        .toList();
        if (readings.size() != 1) {
            throw new IllegalArgumentException("the date " + text
                    + (readings.isEmpty()
                            ? " is not of the form 2030-01-15"
                            : " could be " + readings.get(0) + " or " + readings.get(1)
                                    + "; write it as one of those"));
        }
        return readings.get(0);
    }

    private static Stream<LocalDate> as(DateTimeFormatter form, String text) {
        try {
            return Stream.of(LocalDate.parse(text, form)).filter(date -> date.getYear() > 0 && date.getYear() < 9999);
        } catch (DateTimeException e) {
            return Stream.empty();
        }
    }
}
