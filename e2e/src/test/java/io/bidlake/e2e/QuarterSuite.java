package io.bidlake.e2e;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import io.bidlake.schemas.RawTopic;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Three generated months, of which the first two are closed while a feed of theirs is still to come. */
class QuarterSuite {
    private static final String LINES = "SELECT * FROM db.statement_lines WHERE period = '2025-01'";

    @AutoClose
    private final Stack stack = new Stack("quarter");

    private JsonNode generate(int month, String... topics) {
        return stack.bidlake(
                        "generate",
                        "--json",
                        "--untidy",
                        "--requests=3000",
                        "--win-rate=0.5",
                        "--click-rate=0.3",
                        "--seed=" + month,
                        "--history=20d",
                        "--until=2025-0" + (month + 1) + "-01T00:00:00Z",
                        "--only=" + String.join(",", topics))
                .json();
    }

    @Test
    void eachPartysLinesAddUpToTheGeneratorsNetTotals(@TempDir Path config) throws IOException {
        Stack.assumeTrino();
        Feeds.config(
                config,
                "rates.csv",
                "date,currency,usd_rate\n2020-01-01,EUR,1.1\n2020-01-01,GBP,1.3\n2025-01-20,EUR,1.0375\n");
        Feeds.config(
                config, "terms.csv", "from_date,party_type,party_id,currency,share\n2020-01-01,PUBLISHER,*,USD,0.75\n");
        stack.shell()
                .with("BIDLAKE_CONFIG", Feeds.unlimited(config, ""))
                .bidlake("up")
                .ok();

        JsonNode january = generate(1, "bid-requests", "impressions", "clicks", "conversions");
        stack.bidlake("close", "2025-01", "--accept").ok();
        List<String> firstLines = stack.lines(LINES);
        generate(1, "bid-responses");
        JsonNode february = generate(2, "bid-responses", "impressions", "conversions");
        stack.bidlake("close", "2025-02", "--accept").ok();
        generate(2, "bid-requests", "clicks");
        JsonNode march = generate(3, RawTopic.names().toArray(String[]::new));
        stack.bidlake("close", "2025-03").ok();

        Map<String, BigDecimal> due = new TreeMap<>();
        for (JsonNode month : List.of(january, february, march)) {
            month.required("parties")
                    .forEachEntry((type, parties) -> parties.forEachEntry((party, net) -> due.merge(
                            type + " " + party,
                            net.decimalValue().multiply(new BigDecimal(type.equals("PUBLISHER") ? "0.75" : "1")),
                            BigDecimal::add)));
        }
        List<List<Object>> billed = stack.query(
                "SELECT party_type || ' ' || party_id, sum(amount_usd), sum(amount), count(*) FROM db.statement_lines GROUP BY 1");
        assertThat(billed).hasSizeGreaterThan(20).map(party -> party.get(0)).containsAll(due.keySet());
        assertThat(billed).allSatisfy(party -> {
            BigDecimal net = due.getOrDefault((String) party.get(0), BigDecimal.ZERO);
            assertThat((BigDecimal) party.get(1)).isCloseTo(net, within(new BigDecimal("1e-9")));
            assertThat((BigDecimal) party.get(2))
                    .isCloseTo(net, within(BigDecimal.valueOf(5 * (Long) party.get(3), 3)));
        });
        assertThat(stack.lines("SELECT DISTINCT period, for_period FROM db.statement_lines WHERE kind = 'ADJUSTMENT'"))
                .contains("2025-02|2025-01", "2025-03|2025-02");
        assertThat(stack.lines(LINES)).isNotEmpty().containsExactlyInAnyOrderElementsOf(firstLines);
        assertThat(stack.bidlake("verify").ok().out()).contains("the statements equal the facts");
    }
}
