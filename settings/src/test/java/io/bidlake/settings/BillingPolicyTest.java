package io.bidlake.settings;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import java.util.EnumSet;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class BillingPolicyTest {
    @Test
    void theExampleHoldsTheDefaults() {
        assertThat(BillingPolicy.parse(TextFiles.read(Path.of("../config/example-billing.json"))))
                .isEqualTo(BillingPolicy.DEFAULT);
        assertThat(EnumSet.complementOf(EnumSet.copyOf(BillingPolicy.DEFAULT.reasons())))
                .containsExactly(Unbillable.HELD, Unbillable.NO_IMPRESSION, Unbillable.EXPIRED);
    }

    @Test
    void aSwitchLeavesTheOthersAsTheyAre() {
        BillingPolicy policy = BillingPolicy.parse(
                "{\"reasons\": {\"bot\": false, \"EXPIRED\": true,}, \"default_currency\": \" jpy\"}");

        assertThat(EnumSet.complementOf(EnumSet.copyOf(policy.reasons())))
                .containsExactly(Unbillable.HELD, Unbillable.BOT, Unbillable.NO_IMPRESSION);
        assertThat(policy.defaultCurrency()).isEqualTo("JPY");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
        {'reason': {}}                | "reason" is not one of
        {'reasons': {'VOIDED': false}} | not VOIDED to false
        {'reasons': {'BOT': 'no'}}    | not BOT to "no"
        {'reasons': ['BOT']}          | to true or false
        {'default_currency': 'XXX'}   | XXX is not an ISO 4217 currency
        {'time_zone': 'New York'}     | New York is not a zone
        {'join_window': 2}            | join_window must be text
        {'bot_addresses': '10.0.0.1'} | must be an array
        {'accept_above_share': 20}    | must be a number from 0 to 1
        {'time_zone':                 | not valid JSON at line 1
        []                            | must be a JSON object
        """)
    void aMistakeIsNamed(String json, String cause) {
        assertThatThrownBy(() -> BillingPolicy.parse(json.replace('\'', '"')))
                .isInstanceOf(IllegalArgumentException.class)
                .hasMessageContaining(cause);
    }
}
