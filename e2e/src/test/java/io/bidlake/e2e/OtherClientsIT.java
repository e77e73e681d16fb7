package io.bidlake.e2e;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.JsonNode;
import io.bidlake.local.Service;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Clients that share no code with ours. */
@Order(10)
class OtherClientsIT extends OnSharedStack {
    private static final String PYTHON = System.getenv("BIDLAKE_TEST_PYTHON");

    @BeforeAll
    static void needsPython() {
        assumeTrue(PYTHON != null, "Set BIDLAKE_TEST_PYTHON to a Python with the packages of .ci/requirements.txt.");
    }

    @ParameterizedTest(name = "with the schema''s id in the {0}")
    @ValueSource(strings = {"prefix", "header"})
    void confluentsClientRegistersProducesAndDecodes(String placeOfId) {
        String id = Stack.uniqueId("confluent");

        JsonNode row = stack.shell()
                .run(
                        PYTHON,
                        "e2e/src/test/python/confluent_client.py",
                        stack.url(Service.KAFKA),
                        stack.url(Service.REGISTRY),
                        "schemas/src/main/resources/avro/raw/bid-requests.avsc",
                        id,
                        placeOfId)
                .json();

        assertThat(row.path("request_id").asText()).isEqualTo(id);
        assertThat(row.path("imp_bidfloor").asText()).isEqualTo("1.250000");
        assertThat(row.path("device_geo_country").asText()).isEqualTo("NZL");
    }

    @Test
    void pyIcebergReadsWhatTrinoDoes() {
        Stack.assumeTrino();
        // Rows of other tests may still be landing between the two reads.
        Stack.eventually().untilAsserted(() -> {
            JsonNode counts = stack.shell()
                    .run(
                            PYTHON,
                            "e2e/src/test/python/pyiceberg_client.py",
                            stack.url(Service.CATALOG),
                            "db.bid_responses",
                            "db.impressions",
                            "db.metric_deltas",
                            "quarantine.rejected_events")
                    .json();

            assertThat(counts.properties())
                    .hasSize(4)
                    .allSatisfy(table ->
                            assertThat(table.getValue().asLong()).isPositive().isEqualTo(stack.count(table.getKey())));
        });
    }
}
