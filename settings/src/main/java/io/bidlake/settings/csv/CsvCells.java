package io.bidlake.settings.csv;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.csv.CSVRecord;
import org.jspecify.annotations.Nullable;

/** Splits one CSV record. */
public final class CsvCells {
    public static final List<Character> DELIMITERS = List.of(',', ';', '\t', '|');

    private static final String INVISIBLE = "\uFEFF\u200B\u001A";

    private CsvCells() {}

    /** The cells without their padding, or null if the quotes are not in order. */
    public static @Nullable List<String> of(String record, char delimiter) {
        if (record.indexOf('"') < 0) {
            return Arrays.stream(record.split(delimiter == '|' ? "\\|" : String.valueOf(delimiter), -1))
                    .map(CsvCells::trimmed)
                    .toList();
        }
        CSVFormat format = CSVFormat.RFC4180
                .builder()
                .setDelimiter(delimiter)
                .setIgnoreSurroundingSpaces(true)
                .get();
        try (CSVParser parser = CSVParser.parse(record.startsWith("\uFEFF") ? record.substring(1) : record, format)) {
            List<CSVRecord> records = parser.getRecords();
            return records.size() == 1
                    ? records.get(0).stream().map(CsvCells::trimmed).toList()
                    : null;
        } catch (IOException | UncheckedIOException e) {
            return null;
        }
    }

    /** The record's cells as field names, and none if its quotes are not in order. */
    public static List<String> header(String record, char delimiter) {
        return Objects.requireNonNullElse(of(record, delimiter), List.<String>of()).stream()
                .map(CsvCells::fieldName)
                .toList();
    }

    private static String trimmed(String cell) {
        int start = 0;
        int end = cell.length();
        while (start < end && isPadding(cell.charAt(start))) {
            start++;
        }
        while (start < end && isPadding(cell.charAt(end - 1))) {
            end--;
        }
        return cell.substring(start, end);
    }

    private static boolean isPadding(char character) {
        return Character.isWhitespace(character)
                || Character.isSpaceChar(character)
                || INVISIBLE.indexOf(character) >= 0;
    }

    /** "Win Price", "win-price" and "winPrice" are all win_price. */
    public static String fieldName(String heading) {
        return heading.replaceAll("(?<=[a-z])(?=[A-Z])|[\\s\\h-]+", "_")
                .toLowerCase(Locale.ROOT)
                .replaceFirst("^#_?", "");
    }
}
