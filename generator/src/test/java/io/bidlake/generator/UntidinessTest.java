package io.bidlake.generator;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.bidlake.settings.Profile;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class UntidinessTest {
    @TempDir
    Path directory;

    private Ledger check(String flags) throws IOException {
        Traffic traffic = Traffic.of(("--start=2025-01-01T00:00:00Z --invalid-rate=0 " + flags).split(" "));
        traffic.delivery.output = directory;
        Totals totals = new Generator(traffic, new Profile(Map.of()), Ledger.RATES).run();
        Ledger ledger = new Ledger(directory);
        assertThat(totals.campaigns())
                .usingRecursiveComparison()
                .withComparatorForType(BigDecimal::compareTo, BigDecimal.class)
                .isEqualTo(ledger.campaigns);
        assertThat(totals.toJson())
                .contains(
                        "unbillable_impressions", "unbillable_clicks", "unbillable_spend_usd", "\"billable_spend_usd");
        ObjectMapper json = new ObjectMapper();
        assertThat(json.readTree(totals.toJson()).get("tracking"))
                .isNotEmpty()
                .isEqualTo(json.valueToTree(ledger.tracking));
        return ledger;
    }

    @Test
    void theTotalsAreWhatTheMessagesGive() throws IOException {
        assertThat(check("--untidy --seed=1 --requests=6000 --history=8h --win-rate=0.9 --click-rate=0.2").cases)
                .containsExactlyInAnyOrder(
                        "split",
                        "late video",
                        "late click",
                        "bot",
                        "above bid",
                        "repeated impression",
                        "repeated click",
                        "repeated view",
                        "no currency",
                        "no multiplier",
                        "no bid id",
                        "shared order id",
                        "not the last click");
    }

    @Test
    void theEndOfAShortRunCausesNoTies() throws IOException {
        assertThat(check(
                                "--untidy --seed=2 --requests=1500 --history=10s --win-rate=0.9 --repeat-rate=0.8 --click-rate=0.5"
                                        + " --late-rate=0.3 --test-rate=0.2 --bot-rate=0.2 --micros-rate=0.2 --split-rate=1")
                        .cases)
                .contains("repeated impression", "repeated click")
                .doesNotContain("late video", "late click");
    }

    @Test
    void trafficIsTidyUnlessAsked() throws IOException {
        assertThat(check("--seed=3 --requests=2000 --history=8h --win-rate=0.9 --click-rate=0.2").cases)
                .isEmpty();
    }
}
