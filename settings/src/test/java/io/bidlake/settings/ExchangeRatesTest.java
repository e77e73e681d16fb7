package io.bidlake.settings;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ExchangeRatesTest {
    private static long at(String time) {
        return Instant.parse(time).toEpochMilli();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "date,currency,usd_rate\n2026-02-01,EUR,1.25\n2026-01-01,EUR,1.1\n",
                "Treasury's rates\r\n\r\nCurrency;USD Rate;Date\r\n eur ;1,1;2026-01-01\r\n;;\r\n# new\r\n\"EUR\";1,25;2026-02-01"
            })
    void aRateHoldsFromItsDateUntilTheNext(String file) {
        ExchangeRates rates = ExchangeRates.parse(file);

        assertThat(rates.at("EUR", at("2025-12-31T23:59:59Z"))).isNull();
        assertThat(rates.at("EUR", at("2026-01-31T23:59:59Z"))).isEqualByComparingTo("1.1");
        assertThat(rates.at("EUR", at("2026-02-01T00:00:00Z"))).isEqualByComparingTo("1.25");
        assertThat(rates.at("Dollars", at("2026-02-01T00:00:00Z"))).isNull();
    }

    /** A euro is 1.2 dollars, 0.8 pounds or 150 yen, so a pound is 1.5 dollars and a yen 0.008. */
    @ParameterizedTest
    @ValueSource(
            strings = {
                "Date,USD,JPY,CYP,GBP,\n2026-12-02,9,999,N/A,1,\n2026-12-01,1.2,150.00,N/A,0.8,\n",
                "Date, USD, JPY, GBP, \r\n01 December 2026, 1.2000, 150.00, 0.80000, \r\n",
                "Date;USD;JPY;GBP\n01.12.2026;1,2;150;0,8",
                "{'dataAsOf':'2026-12-01T00:00:00.000Z','conversions':{'GBP':{'USD':9},'USD':{'USD':1,'EUR':0.8333333333333,'JPY':125,'GBP':0.6666666666667}}}",
                "{'timestamp':1796140800,'base':'EUR','rates':{'BTC':0.00001,'USD':1.2,'JPY':150,'GBP':0.8,'VEF':1e13}}",
                "date,currency,usd_rate\n2026-12-01,EUR,1.2\n2026-12-01,GBP,1.5\n2026-12-01,JPY,0.008\n2026-12-01,CNH,0.14"
            })
    void publishedFilesAreReadAsTheyAreZippedOrNot(String file) throws IOException {
        ExchangeRates rates = ExchangeRates.parse(throughZip(file.replace('\'', '"')));

        assertThat(Stream.of("EUR", "GBP", "JPY").map(currency -> rates.at(currency, at("2026-12-01T00:00:00Z"))))
                .map(BigDecimal::toPlainString)
                .containsExactly("1.200000000", "1.500000000", "0.008000000");
        assertThat(rates.at("GBP", at("2026-11-30T23:59:59Z"))).isNull();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            01/02/2026,EUR,1     | line 3: the date 01/02/2026 could be 2026-02-01 or
            2026-01-02,EURO,1    | line 3: EURO is not an ISO 4217 currency
            2026-01-02,EUR,0     | line 3: usd_rate must be a number above 0
            2026-01-02,EUR,1,08  | line 3: it does not have the header's 3 cells
            2026-01-02,JPY,158.5 | line 3: one JPY is not worth 158.5 dollars, so the rates seem inverted
            2026-01-02,GBP,0.79  | line 3: one GBP is not worth 0.79 dollars
            2026-01-02,USD,1.17  | line 3: USD is not 1, so these rates have another base
            2026-01-01,EUR,2     | line 3: EUR has another rate
            """)
    void aBadLineIsNamed(String line, String problem) {
        assertThatThrownBy(() -> ExchangeRates.parse("date,currency,usd_rate\n2026-01-01,EUR,1\n" + line))
                .hasMessageStartingWith(problem);
    }

    private static String throughZip(String... files) throws IOException {
        ByteArrayOutputStream zipped = new ByteArrayOutputStream();
        try (ZipOutputStream zip = new ZipOutputStream(zipped)) {
            for (int index = 0; index < files.length; index++) {
                zip.putNextEntry(new ZipEntry("file" + index));
                zip.write(files[index].getBytes(StandardCharsets.UTF_8));
            }
        }
        return TextFiles.read(new ByteArrayInputStream(zipped.toByteArray()), "it");
    }

    @Test
    void aZipOfSeveralFilesIsRefused() {
        assertThatThrownBy(() -> throughZip("one", "other")).hasMessageContaining("more than one");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "date,USD,GBP,JPY\n2026-01-01,1,0.79,150",
                "date,USD,GBP,JPY\n2026-01-01,1.27,1,190",
                "date,USD,JPY\n2026-01-01,1.27,190"
            })
    void aWideFileOfAnotherBaseIsNotTakenForTheEcbs(String file) {
        assertThatThrownBy(() -> ExchangeRates.parse(file)).hasMessageContaining("must be the ECB's");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "date,currency,usd_rate;2030-01-01,EUR,1.1                                       | 2031-01-01 | false",
                "date,currency,usd_rate;2030-01-01,EUR,1.1;2030-02-01,EUR,1.2;2030-03-01,EUR,1.3 | 2030-03-31 | false",
                "date,currency,usd_rate;2030-01-03,EUR,1.1;2030-01-04,EUR,1.2;2030-01-07,EUR,1.3 | 2030-01-14 | false",
                "date,currency,usd_rate;2030-01-03,EUR,1.1;2030-01-04,EUR,1.2;2030-01-07,EUR,1.3 | 2030-01-15 | true",
                "Date,USD,JPY,GBP;2030-01-01,1.17,180,0.87                                       | 2030-01-06 | false",
                "Date,USD,JPY,GBP;2030-01-01,1.17,180,0.87                                       | 2030-02-06 | true",
                "Date,USD,JPY,GBP;2030-01-01,1.17,180,0.87;2030-03-01,1.17,180,0.87              | 2030-02-06 | true"
            })
    void aSeriesThatHasStoppedIsStaleAndAFixedRateIsNot(String lines, LocalDate day, boolean isStale) {
        ExchangeRates parsed = ExchangeRates.parse(lines.replace(';', '\n'));
        long time = day.atStartOfDay(ZoneOffset.UTC).toInstant().toEpochMilli();

        assertThat(parsed.isStale("EUR", time)).isEqualTo(isStale);
        assertThat(parsed.isStale("USD", time)).isFalse();
    }
}
