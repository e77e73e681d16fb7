package io.bidlake.settings;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class BudgetsTest {
    @Test
    void aFileWithoutAdvertisersHoldsForEach() {
        Budgets budgets = Budgets.parse("campaign_id,daily_budget_usd\n1,55\n");

        assertThat(budgets.of("1", "shoes")).isEqualTo(55);
        assertThat(budgets.of("1", null)).isEqualTo(55);
        assertThat(budgets.of("2", "shoes")).isNull();
    }

    @Test
    void anAdvertisersOwnLineWins() {
        Budgets budgets =
                Budgets.parse("advertiser_id,campaign_id,daily_budget_usd,notes\nshoes,1,20,May\n,1,55,\nshoes,2,7,\n");

        assertThat(budgets.of("1", "shoes")).isEqualTo(20);
        assertThat(budgets.of("1", "hats")).isEqualTo(55);
        assertThat(budgets.of("2", "hats")).isNull();
        assertThat(budgets.of("2", null)).isNull();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            campaign_id,daily_budget_usd,advertiser/1,5,a          | nothing reads its column advertiser
            campaign_id,daily_budget_usd,advertiser_id/1,5,a/1,6,a | line 3: 1 of a has a budget already
            campaign_id,daily_budget_usd/1,5/1,6                   | line 3: 1 has a budget already
            campaign_id,advertiser_id/1,a                          | it needs the header campaign_id,daily_budget_usd
            """)
    void aFaultIsNamed(String lines, String fault) {
        assertThatThrownBy(() -> Budgets.parse(lines.replace('/', '\n'))).hasMessageContaining(fault);
    }
}
