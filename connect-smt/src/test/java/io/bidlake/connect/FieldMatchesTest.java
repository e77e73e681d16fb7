package io.bidlake.connect;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.bidlake.connect.fields.Condition;
import java.util.Map;
import org.apache.kafka.common.config.ConfigException;
import org.apache.kafka.connect.sink.SinkRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class FieldMatchesTest {
    private static boolean matches(Side side, String when, Object value) {
        try (FieldMatches<SinkRecord> predicate =
                side == Side.KEY ? new FieldMatches.Key<>() : new FieldMatches.Value<>()) {
            predicate.configure(Map.of("when", when));
            return predicate.test(Harness.record(side, value));
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            coppa                                   | true
            coppa = true AND number=42              | true
            note                                    | false
            not note                                | true
            note is null and id is not null         | true
            note = 'x' or note < 'x'                | false
            note != 'x'                             | true
            geo.lat < -33.8 and geo.lat >= -33.8688 | true
            geo.zip > 90210                         | false
            eids.id = 'bob'                         | true
            eids.id != 'bob'                        | false
            `ext`.plan in ('paid', 'it''s', 'free') | true
            coppa or note and note                  | true
            (coppa or note) and note                | false
            """)
    void evaluates(String when, boolean expected) {
        Harness.everyWay()
                .map(Arguments::get)
                .forEach(way -> assertThat(matches((Side) way[0], when, way[1]))
                        .as("%s", way[1])
                        .isEqualTo(expected));
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "a =", "a = b", "(a", "a b", "a and", "a = 'open", "a in ()", "a == 1", "a is 1"})
    void refusesABadConditionWhenConfigured(String when) {
        assertThatThrownBy(() -> matches(Side.VALUE, when, null)).isInstanceOf(ConfigException.class);
    }

    @Test
    void aMisspeltFieldFailsAndATombstoneDoesNotMatch() {
        assertThatThrownBy(() -> matches(Side.VALUE, "copa", Harness.user())).hasMessageContaining("no field copa");
        assertThat(matches(Side.VALUE, "not coppa", null)).isFalse();
    }

    @Test
    void aFieldWithAQuestionMarkMayBeMissing() {
        assertThat(Condition.parse("opted_out? or coppa").holds(Harness.USER, Harness.user()))
                .isTrue();
        assertThat(Condition.parse("opted_out?").holds(Harness.USER, Harness.user()))
                .isFalse();
    }
}
