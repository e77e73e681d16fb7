package io.bidlake.settings;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Instant;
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

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            01/02/2026,EUR,1     | line 3: the date 01/02/2026 could be 2026-02-01 or
            2026-01-02,EURO,1    | line 3: EURO is not an ISO 4217 currency
            2026-01-02,EUR,0     | line 3: usd_rate must be a number above 0
            2026-01-02,EUR,1,08  | line 3: it does not have the header's 3 cells
            2026-01-01,EUR,2     | line 3: EUR has another rate
            """)
    void aBadLineIsNamed(String line, String problem) {
        assertThatThrownBy(() -> ExchangeRates.parse("date,currency,usd_rate\n2026-01-01,EUR,1\n" + line))
                .hasMessageStartingWith(problem);
    }
}
