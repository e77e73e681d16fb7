package io.bidlake.services.sql;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.math.BigDecimal;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;

class QueryTest {
    @Test
    void usersTextStaysOneLiteralWhateverItHolds() {
        Query inner = Query.of("id = :id").with("id", "o'neil :table $1 \\ -- x");

        assertThat(Query.joined("OR", List.of(inner, inner)).text())
                .isEqualTo("(id = 'o''neil :table $1 \\ -- x'\n) OR (id = 'o''neil :table $1 \\ -- x'\n)");
        assertThat(Query.table("db.a\":b'").text()).isEqualTo("\"db\".\"a\"\":b'\"");
    }

    @Test
    void onlyAColonOutsideCommentsAndQuotesStartsAParameter() {
        Query query = Query.of("-- it's :not\nVALUES :rows, 'a:b', :at")
                .with("rows", List.of(Arrays.asList(1, null), List.of(new BigDecimal("1E-9"), true)))
                .with("at", Instant.parse("2030-01-15T12:00:00.5Z"));

        assertThat(query.text())
                .isEqualTo(
                        "-- it's :not\nVALUES (1, null), (DECIMAL '0.000000001', true), 'a:b', TIMESTAMP '2030-01-15 12:00:00.500 UTC'");
        assertThatThrownBy(() -> Query.of(":misspelt").with("spelt", 1).text()).hasMessageContaining(":misspelt");
    }
}
