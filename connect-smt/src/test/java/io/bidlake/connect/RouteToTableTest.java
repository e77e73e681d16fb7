package io.bidlake.connect;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.kafka.connect.sink.SinkRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RouteToTableTest {
    private static SinkRecord route(Side side, SinkRecord record, String... options) {
        String[] all = Stream.concat(Stream.of("table.format=db.by_{}", "fallback=db.rest"), Arrays.stream(options))
                .toArray(String[]::new);
        return Harness.of(RouteToTable.class, side, all).transform().apply(record);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            field=eids.source  | tables=                | db.by_a_example
            field=eids.source  | pattern=(.).example    | db.by_a
            field=eids.source  | pattern=(x)            | db.rest
            field=eids.source  | tables=db.by_b_example | db.rest
            field=note         | tables=                | db.rest
            field=geo          | tables=                | db.rest
            route.field=_table | tables=db.by_t         | db.by_t
            """)
    void everyRecordGetsATable(String source, String option, String table) {
        for (Object user : List.of(Harness.user(), Harness.schemalessUser())) {
            Object routed = route(Side.VALUE, Harness.record(Side.VALUE, user), source, option)
                    .value();

            assertThat(Harness.at(routed, "_table")).containsExactly(table);
            assertThat(Harness.at(routed, "id")).containsExactly("alice");
        }
    }

    @Test
    void routesByTheKeyAlsoWhenThereIsNone() {
        SinkRecord keyed = new SinkRecord("t", 0, Harness.USER, Harness.user(), null, Map.of("a", 1), 0);
        SinkRecord unkeyed = new SinkRecord("t", 0, null, null, null, Map.of("a", 1), 0);

        assertThat(route(Side.KEY, keyed, "field=id").value()).isEqualTo(Map.of("a", 1, "_table", "db.by_alice"));
        assertThat(route(Side.KEY, unkeyed, "field=id").value()).isEqualTo(Map.of("a", 1, "_table", "db.rest"));
        assertThat(route(Side.VALUE, Harness.record(Side.VALUE, null), "field=id")
                        .value())
                .isNull();
    }
}
