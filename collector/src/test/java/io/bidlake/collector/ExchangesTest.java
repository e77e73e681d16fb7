package io.bidlake.collector;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.bidlake.settings.Profile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ExchangesTest {
    @TempDir
    Path folder;

    private static Profile naming(Path file) {
        return new Profile(Map.of("collector.exchanges", file.toString()));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            {"x": {"unit": "micros"}}                     | x: "unit" is not one of
            {"x": {"price_unit": "pence"}}                | currency, micros or nanos
            {"x": {"price_per": "day"}}                   | thousand or event
            {"x": {"encryption_key": "${env:A}"}}         | needs both price_unit and price_per
            {"x": {"encryption_key": hunter2}}            | not valid JSON
            {"x": {"price_unit": "micros", "price_per": "event", "encryption_key": "hunter2"}}  | must say where the key is
            {"x": {"price_unit": "micros", "price_per": "event", "encryption_key": "${env:A}"}} | integrity_key must say
            """)
    void aFaultIsNamedWithoutItsSecret(String json, String fault) throws IOException {
        assertThat(Exchanges.fault(naming(Files.writeString(folder.resolve("exchanges.json"), json)))
                        .orElseThrow())
                .contains("exchanges.json", fault)
                .doesNotContain("hunter2");
    }

    @Test
    void onlyTheCollectorNeedsTheKeys() {
        Profile example = naming(Path.of("../config/example-exchanges.json"));

        assertThat(Exchanges.fault(example)).isEmpty();
        assertThatThrownBy(() -> Exchanges.of(example)).hasMessageContaining("${env:BIDLAKE_ADX_E}, which is not set");
    }

    @Test
    void theFileMayBeAbsentButNotItsFolder() {
        assertThat(Exchanges.of(naming(folder.resolve("exchanges.json")))).isEqualTo(Exchanges.NONE);
        assertThat(Exchanges.fault(naming(folder.resolve("misspelt/exchanges.json"))))
                .isPresent();
    }
}
