package io.bidlake.schemas;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.apache.avro.Schema;
import org.junit.jupiter.api.Test;

/** The numbers name the columns in users' savepoints, so the list here only ever grows. */
class InheritNumbersTest {
    private static final Map<Integer, List<Schema.Field>> BY_NUMBER = Arrays.stream(Dataset.values())
            .flatMap(dataset -> dataset.schema().getFields().stream())
            .filter(column -> column.getObjectProp("inherit") != null)
            .collect(Collectors.groupingBy(
                    column -> (Integer) column.getObjectProp("inherit"), TreeMap::new, Collectors.toList()));

    @Test
    void eachNumberKeepsItsColumns() {
        String numbers = BY_NUMBER.entrySet().stream()
                .map(entry -> entry.getKey() + ":"
                        + entry.getValue().stream()
                                .map(Schema.Field::name)
                                .distinct()
                                .collect(Collectors.joining("/")))
                .collect(Collectors.joining(" "));

        assertThat(numbers).isEqualToNormalizingWhitespace("""
                0:publisher_id 1:device_type 2:device_geo_country 3:device_geo_region 4:user_id 5:is_coppa 6:is_gdpr
                7:has_gdpr_consent 8:is_lmt 9:is_test 10:response_id 11:bid_id 12:imp_id 13:bidder_id 14:campaign_id
                15:ad_group_id 16:ad_id 17:advertiser_id 18:creative_id 19:ad_domain 20:bid_price 21:bid_currency
                22:request_id 23:click_id 24:event_timestamp 25:site_domain 26:app_bundle 27:media_type
                28:imp_multiplier/multiplier 29:is_bot 30:is_audit 31:imp_expires_at 32:bid_expires_at 33:deal_id
                34:is_opted_out 35:exchange""");
    }

    @Test
    void aNumberHasOneTypeAndBindsEverywhereOrNowhere() {
        assertThat(BY_NUMBER.values())
                .allSatisfy(columns -> assertThat(columns.stream()
                                .map(column ->
                                        AvroTypes.present(column.schema()) + " " + column.getObjectProp("binding"))
                                .distinct())
                        .as(columns.get(0).name())
                        .hasSize(1));
    }
}
