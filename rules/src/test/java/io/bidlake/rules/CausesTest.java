package io.bidlake.rules;

import static io.bidlake.schemas.Dataset.BID_RESPONSES;
import static io.bidlake.schemas.Dataset.CLICKS;
import static io.bidlake.schemas.Dataset.CONVERSIONS;
import static io.bidlake.schemas.Dataset.IMPRESSIONS;
import static org.assertj.core.api.Assertions.assertThat;

import io.bidlake.settings.BillingPolicy;
import io.bidlake.settings.ExchangeRates;
import io.bidlake.settings.terms.PartyTerms;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CausesTest {
    private final Lake lake = new Lake();

    private List<String> causes() {
        lake.changes.clear();
        assertThat(lake.settle()).isPositive();
        return lake.changes.stream()
                .flatMap(change -> Causes.settingBehind(change, lake.rules).stream())
                .distinct()
                .toList();
    }

    @Test
    void lateParentsRepeatsAndFirstPricesAreNoSettings() {
        lake.at(1, IMPRESSIONS, "impression_id=i request_id=r win_price=2000")
                .at(2, IMPRESSIONS, "impression_id=j request_id=r win_price=2000")
                .at(3, CLICKS, "click_id=c cost=1 cost_currency=EUR")
                .at(4, CLICKS, "click_id=c cost=1");
        assertThat(causes()).isEmpty();

        lake.at(0, BID_RESPONSES, "request_id=r response_id=1 bid_price=3000 bid_currency=EUR");
        assertThat(causes()).isEmpty();
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '"',
            value = {
                "{}                               | 11  | 24 | changed rates",
                "{'default_currency': 'EUR'}      | 1.1 | 24 | default_currency in billing.json",
                "{'reasons': {'BOT': false}}      | 1.1 | 24 | reasons or join_window in billing.json",
                "{'reasons': {'REPEATED': false}} | 1.1 | 24 | reasons or join_window in billing.json",
                "{}                               | 1.1 | 1  | a shorter attribution window"
            })
    void aChangedSettingIsNamed(String billing, String euro, int hours, String cause) {
        lake.at(0, CLICKS, "click_id=c impression_id=i cost=1 cost_currency=EUR")
                .at(1, CLICKS, "click_id=again impression_id=i")
                .at(1, IMPRESSIONS, "impression_id=bot win_price=1 is_bot=true")
                .at(2 * Lake.HOUR, CONVERSIONS, "conversion_id=o named_click_id=c")
                .settle();
        lake.rules = new RuleBook(
                BillingPolicy.parse(billing.replace('\'', '"')),
                ExchangeRates.parse("date,currency,usd_rate\n2030-01-01,EUR," + euro),
                Duration.ofHours(hours),
                PartyTerms.NONE);

        assertThat(causes()).containsExactly(cause);
    }
}
