package io.bidlake.settings;

import static io.bidlake.settings.JsonFiles.check;

import com.fasterxml.jackson.databind.JsonNode;
import io.bidlake.settings.csv.CsvCells;
import io.bidlake.settings.csv.CsvDates;
import io.bidlake.settings.csv.SmallTable;
import java.math.BigDecimal;
import java.math.MathContext;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;

/** Reads exchange rates: our own table, the ECB's daily and historical files, Prebid's, and Open Exchange Rates'. */
final class RateFiles {
    /** None of these has been worth a dollar since 1999, and most are far from it. */
    private static final Set<String> BELOW_A_DOLLAR = Set.of(
            "AED CLP CNH CNY COP CZK DKK EGP HKD HUF IDR ILS INR ISK JPY KRW MXN MYR NGN NOK PHP PKR PLN RUB SAR SEK SGD THB TWD UAH VND ZAR"
                    .split(" "));

    /** None of these has been worth less. */
    private static final Set<String> ABOVE_A_DOLLAR = Set.of("BHD", "GBP", "JOD", "KWD", "OMR");

    /** Takes the dollars per unit of a currency, from a day on. */
    @FunctionalInterface
    interface Reader {
        void add(LocalDate day, String currency, BigDecimal dollars);
    }

    private RateFiles() {}

    /** True if they are a market's rates, and not a table of the user's. */
    static boolean read(String text, Reader reader) {
        List<String> ecbColumns = text.lines()
                .limit(20)
                .flatMap(line -> CsvCells.DELIMITERS.stream().map(delimiter -> CsvCells.header(line, delimiter)))
                .filter(header -> header.indexOf("date") == 0 && header.contains("usd"))
                .findFirst()
                .orElse(List.of());
        if (text.stripLeading().startsWith("{")) {
            readJson(JsonFiles.object(text), reader);
        } else if (!ecbColumns.isEmpty()) {
            readEcb(text, ecbColumns.stream().filter(name -> !name.isEmpty()).toList(), reader);
        } else {
            SmallTable.read(text, List.of("date", "currency", "usd_rate"), line -> {
                String currency = CurrencyCodes.parse(line.text(1));
                BigDecimal dollars = line.positiveNumber(2);
                checkDirection(currency, dollars);
                reader.add(line.date(0), currency, dollars);
            });
            return false;
        }
        return true;
    }

    private static void checkDirection(String currency, BigDecimal dollars) {
        int toDollar = dollars.compareTo(BigDecimal.ONE);
        check(
                !currency.equals("USD") || toDollar == 0,
                "USD is not 1, so these rates have another base; usd_rate is the dollars that one unit is worth");
        if ((toDollar > 0 && BELOW_A_DOLLAR.contains(currency))
                || (toDollar < 0 && ABOVE_A_DOLLAR.contains(currency))) {
            throw new IllegalArgumentException("one " + currency + " is not worth " + dollars.toPlainString()
                    + " dollars, so the rates seem inverted; usd_rate is the dollars that one unit is worth");
        }
    }

    /** A line a day, in units per euro. */
    private static void readEcb(String text, List<String> columns, Reader reader) {
        String notEcbs =
                "a file with a column for each currency must be the ECB's: in units per euro, with USD, JPY and GBP";
        check(!columns.contains("eur") && columns.containsAll(List.of("jpy", "gbp")), notEcbs);
        Set<String> alwaysOne = new HashSet<>(Set.of("USD", "GBP"));
        SmallTable.read(text, columns, line -> {
            Map<String, BigDecimal> units = new HashMap<>(Map.of("EUR", BigDecimal.ONE));
            for (int column = 1; column < columns.size(); column++) {
                if (!line.isEmpty(column) && !line.text(column).equalsIgnoreCase("N/A")) {
                    units.put(columns.get(column).toUpperCase(Locale.ROOT), line.positiveNumber(column));
                }
            }
            alwaysOne.removeIf(
                    currency -> units.getOrDefault(currency, BigDecimal.ZERO).compareTo(BigDecimal.ONE) != 0);
            addPerBase(line.date(0), units, reader);
        });
        check(alwaysOne.isEmpty(), notEcbs);
    }

    private static void readJson(JsonNode file, Reader reader) {
        boolean isPrebids = file.has("conversions");
        check(
                isPrebids
                        ? file.path("dataAsOf").asText().matches("\\d{4}-\\d\\d-\\d\\d.*")
                        : file.path("timestamp").isInt() && file.path("base").isTextual(),
                "as JSON it must be Prebid's, with dataAsOf and conversions, or Open Exchange Rates', with timestamp, base and rates");
        Map<String, BigDecimal> units = new HashMap<>(Map.of(file.path("base").asText("USD"), BigDecimal.ONE));
        (isPrebids ? file.at("/conversions/USD") : file.path("rates")).forEachEntry((currency, number) -> {
            check(number.isNumber() && number.decimalValue().signum() > 0, currency + " must be a number above 0");
            units.put(currency, number.decimalValue());
        });
        check(units.size() > 1, "it has no rates against USD");
        addPerBase(
                isPrebids
                        ? CsvDates.read(file.path("dataAsOf").asText().substring(0, "2030-01-15".length()))
                        : LocalDate.ofInstant(
                                Instant.ofEpochSecond(file.path("timestamp").asInt()), ZoneOffset.UTC),
                units,
                reader);
    }

    /** Such files also list coins and long-gone currencies, which no event can be priced in. */
    private static void addPerBase(LocalDate day, Map<String, BigDecimal> unitsPerBase, Reader reader) {
        BigDecimal dollarsPerBase = unitsPerBase.get("USD");
        if (dollarsPerBase == null) {
            throw new IllegalArgumentException("it has no rate of USD");
        }
        unitsPerBase.forEach((currency, units) -> {
            BigDecimal dollars = dollarsPerBase.divide(units, MathContext.DECIMAL64);
            if (CurrencyCodes.MINOR_UNITS.containsKey(currency) && ExchangeRates.fits(dollars)) {
                checkDirection(currency, dollars);
                reader.add(day, CurrencyCodes.parse(currency), dollars);
            }
        });
    }
}
