package io.bidlake.connect;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.math.BigDecimal;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.kafka.common.config.ConfigException;
import org.apache.kafka.connect.data.Decimal;
import org.apache.kafka.connect.data.Schema;
import org.apache.kafka.connect.data.SchemaBuilder;
import org.apache.kafka.connect.data.Struct;
import org.apache.kafka.connect.data.Time;
import org.apache.kafka.connect.data.Timestamp;
import org.apache.kafka.connect.errors.DataException;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class ValidateTest {
    @ParameterizedTest
    @MethodSource("io.bidlake.connect.Harness#everyWay")
    void passesWhatKeepsTheRulesAndNamesWhatDoesNot(Side side, Object user) {
        assertThat(Harness.of(
                                Validate.class,
                                side,
                                "required=id,eids.id",
                                "ranges=number:42..42,geo.lat:-90..,note:..1",
                                "allowed=ext.plan:free|paid,coppa:0|1")
                        .apply(user))
                .isSameAs(user);

        Map.of(
                        "required=note",
                        "note is required",
                        "ranges=geo.lat:-10.5..10",
                        "geo.lat is outside -10.5..10",
                        "ranges=id:0..",
                        "id is outside 0..",
                        "allowed=eids.id:alice",
                        "eids.id is not one of alice")
                .forEach((rule, problem) -> assertThatThrownBy(
                                () -> Harness.of(Validate.class, side, rule).apply(user))
                        .isInstanceOf(DataException.class)
                        .hasMessage("The field " + problem));
    }

    static Stream<Object> whatKillsTheSink() {
        return Stream.of(
                "text",
                Map.of(),
                holding(SchemaBuilder.struct().optional().build(), null),
                holding(Decimal.schema(0), BigDecimal.TEN.pow(38)),
                holding(SchemaBuilder.array(Time.SCHEMA).build(), List.of(new java.util.Date(86_400_000))),
                holding(Timestamp.SCHEMA, new java.util.Date(Long.MAX_VALUE)),
                holding(
                        SchemaBuilder.map(Schema.OPTIONAL_STRING_SCHEMA, Schema.STRING_SCHEMA)
                                .build(),
                        Collections.singletonMap(null, "x")));
    }

    private static Struct holding(Schema type, Object value) {
        return new Struct(SchemaBuilder.struct().field("f", type).build()).put("f", value);
    }

    @ParameterizedTest
    @MethodSource("whatKillsTheSink")
    void failsWhatNoTableCanHold(Object value) {
        assertThatThrownBy(() -> Harness.of(Validate.class, Side.VALUE).apply(value))
                .isInstanceOf(DataException.class);
        assertThat(Harness.of(Validate.class, Side.VALUE, "table.checks=false").apply(value))
                .isSameAs(value);
    }

    @ParameterizedTest
    @ValueSource(strings = {"ranges=a", "ranges=a:x..1", "ranges=a:2..1", "allowed=a", "required=a..b"})
    void refusesABadRuleWhenConfigured(String rule) {
        assertThatThrownBy(() -> Harness.of(Validate.class, Side.VALUE, rule)).isInstanceOf(ConfigException.class);
    }
}
