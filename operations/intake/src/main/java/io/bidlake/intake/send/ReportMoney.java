package io.bidlake.intake.send;

import io.bidlake.settings.CurrencyCodes;
import io.bidlake.settings.JsonFiles;
import io.bidlake.settings.csv.CsvNumbers;
import java.math.BigDecimal;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads a report's counts and amounts as spreadsheets write them, and finds out its currency. */
final class ReportMoney {
    private static final Map<String, String> SIGNS =
            Map.of("$", "USD", "US$", "USD", "€", "EUR", "£", "GBP", "¥", "JPY");
    private static final Pattern AMOUNT = Pattern.compile("(\\D*?)\\h*+(-?[.,]?\\d.*?)\\h*+([^\\d.,]*)");
    private static final Pattern IN_TITLE =
            Pattern.compile("(?i:currency|(?:amounts|figures|prices) (?:are )?in)[\\h=:,;|\"]++(\\p{Upper}{3})\\b");
    private static final Pattern COUNT =
            Pattern.compile("(\\d{1,15}|[1-9]\\d{0,2}(?:[,.'’\\h]\\d{3}){1,4})(?:[.,]0{1,2})?");
    private static final Set<String> NOTHING = Set.of("", "-", "–", "—");

    private final CsvNumbers numbers;
    /** Codes, and signs such as $, which say less. */
    private final Set<String> named = new TreeSet<>();

    ReportMoney(ReportLines lines, @Nullable Character decimalMark) {
        // What groups the digits of a count is not the decimal mark.
        Stream<String> counts = lines.all.stream()
                .map(line -> line.text("impressions"))
                .filter(CsvNumbers::isAmbiguous)
                .map(count -> count + count.substring(count.length() - 4));
        Stream<String> amounts = lines.all.stream()
                .map(line -> AMOUNT.matcher(line.text("spend")))
                .filter(Matcher::matches)
                .map(amount -> amount.group(2));
        numbers = new CsvNumbers(lines.sheet.delimiter(), decimalMark, Stream.concat(counts, amounts));
        named.add(lines.units.getOrDefault("spend", ""));
        inTitle(lines.sheet.title() + lines.footers).forEach(named::add);
    }

    static Stream<String> inTitle(String title) {
        return IN_TITLE.matcher(title).results().flatMap(found -> currencyOf(found.group(1)).stream());
    }

    static Optional<String> currencyOf(String text) {
        String code = SIGNS.getOrDefault(text, text.toUpperCase(Locale.ROOT));
        return Optional.of(code).filter(CurrencyCodes.MINOR_UNITS::containsKey);
    }

    static long count(String text) {
        Matcher count = COUNT.matcher(NOTHING.contains(text) ? "0" : text);
        JsonFiles.check(count.matches(), "impressions is " + text + ", which is no whole number");
        return Long.parseLong(count.group(1).replaceAll("\\D", ""));
    }

    BigDecimal amount(ReportLines.Line line) {
        String text = line.text("spend");
        named.add(line.text("currency"));
        if (NOTHING.contains(text) || line.cells().path("spend").isNumber()) {
            return line.cells().path("spend").decimalValue();
        }
        if (text.matches("\\d(\\.\\d{1,20})?E-\\d\\d?")) {
            return new BigDecimal(text);
        }
        Matcher parts = AMOUNT.matcher(text.replaceFirst("^-(\\p{Sc})", "$1-"));
        String unit = parts.matches() ? parts.group(1) + parts.group(3) : "?";
        try {
            BigDecimal amount =
                    unit.isEmpty() || currencyOf(unit).isPresent() ? numbers.read("spend", parts.group(2)) : null;
            named.add(amount == null ? "" : unit);
            if (amount != null) {
                return amount;
            }
        } catch (IllegalArgumentException e) {
            throw new IllegalArgumentException(e.getMessage() + "; say which with --decimal-mark", e);
        }
        throw new IllegalArgumentException("spend is " + text + "; write it as 1250.25");
    }

    /** That of the amounts which have been read, else the usual one. */
    String currency(String usual, Consumer<String> notes) {
        named.remove("");
        boolean hasCode = !SIGNS.keySet().containsAll(named);
        List<String> codes = named.stream()
                // A dollar may be Canada's and a yen China's, if a code says so.
                .filter(name -> !(name.equals("$") && (hasCode || usual.endsWith("D"))))
                .filter(name -> !(name.equals("¥") && (hasCode || usual.equals("CNY"))))
                .map(name -> CurrencyCodes.parse(SIGNS.getOrDefault(name, name)))
                .distinct()
                .toList();
        JsonFiles.check(
                codes.size() < 2, "it is in " + String.join(" and ", codes) + "; compare one currency at a time");
        if (named.isEmpty()) {
            notes.accept("It names no currency, and is taken to be in " + usual + ". See --currency.");
        }
        return codes.isEmpty() ? usual : codes.get(0);
    }
}
