package io.bidlake.lake.edits;

import static org.assertj.core.api.Assertions.assertThat;

import io.bidlake.schemas.Dataset;
import io.bidlake.services.connect.ConnectorConfig;
import io.bidlake.services.connect.ConnectorFile;
import io.bidlake.services.landing.Landing;
import io.bidlake.services.landing.Landings;
import io.bidlake.settings.PlainJson;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class ConsequencesTest {
    private static final String KAFKAS = "org.apache.kafka.connect.transforms.";

    private static Map<String, String> shipped(Dataset dataset) {
        return new HashMap<>(ConnectorFile.read(Path.of("../../connectors", dataset.connector() + ".json"))
                .config());
    }

    /** Takes a type and its options, as in {@code Cast$Value spec=cost:string}. Its predicate may be {@code some}. */
    private static void append(Map<String, String> connector, String alias, String transform) {
        List<String> words = List.of(transform.split(" "));
        connector.merge("transforms", alias, (earlier, last) -> earlier + "," + last);
        connector.put("transforms." + alias + ".type", (words.get(0).contains(".") ? "" : KAFKAS) + words.get(0));
        words.stream()
                .skip(1)
                .map(word -> word.split("=", 2))
                .forEach(option -> connector.put("transforms." + alias + "." + option[0], option[1]));
    }

    private static Map<String, String> clicksWith(String condition, String... transforms) {
        Map<String, String> connector = shipped(Dataset.CLICKS);
        connector.putAll(Map.of(
                "predicates",
                "some",
                "predicates.some.type",
                "io.bidlake.connect.FieldMatches$Value",
                "predicates.some.when",
                condition));
        for (int index = 0; index < transforms.length; index++) {
            append(connector, "t" + index, transforms[index]);
        }
        return connector;
    }

    private static String said(Map<String, String> connector) {
        return String.join("\n", Consequences.of(new ConnectorConfig(connector), null));
    }

    @ParameterizedTest
    @EnumSource
    void theShippedConnectorsCostNothing(Dataset dataset) {
        assertThat(Landings.of(new ConnectorConfig(shipped(dataset)), null)).containsOnlyKeys(dataset);
        assertThat(said(shipped(dataset))).isEmpty();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
        ReplaceField$Value renames=spend_usd:dollars | spend_usd (in t0)
        ReplaceField$Value renames=is_test:is_bot,is_bot:is_test | is_bot, is_test (in t0)
        ReplaceField$Value include=click_id | source_offset
        MaskField$Value fields=is_test | is_test (in t0)
        MaskField$Value fields=user_id replacement=someone | user_id (in t0)
        MaskField$Value fields=campaign_id predicate=some | campaign_id (in t0)
        Cast$Value spec=spend_usd:float64 | spend_usd (in t0)
        Cast$Value spec=campaign_id:int32 | campaign_id (in t0)
        TimestampConverter$Value field=event_timestamp target.type=Date | event_timestamp (in t0)
        HeaderFrom$Value fields=cost headers=cost operation=move | cost (in t0)
        HoistField$Value field=click | source_offset
        io.bidlake.connect.Redact$Value fields=spend_usd action=coarsen decimal.places=11 when=is_late | spend_usd (in t0)
        com.example.Unknown column=usd_rate | usd_rate (in t0)
        Filter predicate=some | filters out rows that may not be tests
        """)
    void anEditThatChangesTheBillIsNamed(String transform, String named) {
        assertThat(said(clicksWith("device_geo_country = 'DEU'", transform))).contains(named, "STOPS WORKING");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "ReplaceField$Value exclude=click_url,user_id",
                "InsertField$Value static.field=site static.value=cost",
                "Flatten$Value",
                "SetSchemaMetadata$Value schema.name=other",
                "io.bidlake.connect.Validate$Value required=spend_usd"
            })
    void anEditThatDoesNotIsNot(String transform) {
        assertThat(said(clicksWith("is_test", transform))).isEmpty();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
        is_test | false | true
        is_test = 1 and cost > 5 | false | true
        not is_test | true | true
        is_test | true | false
        is_test and is_late or is_bot | false | false
        """)
    void aFilterIsHarmlessOnlyIfItTakesNothingButTests(String condition, boolean negate, boolean isHarmless) {
        assertThat(said(clicksWith(condition, "Filter predicate=some negate=" + negate)))
                .contains(isHarmless ? "filters tests out" : "STOPS WORKING");
    }

    @Test
    void aConnectorOfAnotherNameAndTableIsACopy() {
        Map<String, String> copy = clicksWith("is_test", "ReplaceField$Value exclude=spend_usd");
        copy.putAll(Map.of("name", "mine", "iceberg.tables", "db.mine"));

        assertThat(said(copy)).contains("makes a copy").doesNotContain("STOPS WORKING");
    }

    @Test
    void aFiltersOptionsAreKeptWithoutSecrets() {
        Map<String, String> connector = clicksWith("is_test", "Filter predicate=some");
        connector.put("transforms.pseudonymize.key", "written-out-in-the-file");

        assertThat(PlainJson.write(Landing.of(new ConnectorConfig(connector), Dataset.CLICKS)))
                .contains("is_test")
                .doesNotContain("written-out");
    }

    /** The expected columns come from following each name through the renames. */
    @Test
    void randomRenamesAndMasksChangeJustTheColumnsThatDoNotComeBack() {
        List<String> columns = List.of("campaign_id", "ad_id", "advertiser_id", "publisher_id");
        Random random = new Random(1);
        for (int round = 0; round < 40; round++) {
            Map<String, String> contents = new HashMap<>();
            columns.forEach(column -> contents.put(column, column));
            List<String> transforms = new ArrayList<>();
            for (int step = random.nextInt(5); step >= 0; step--) {
                String one = columns.get(random.nextInt(columns.size()));
                String other = columns.get(random.nextInt(columns.size()));
                if (one.equals(other)) {
                    transforms.add("MaskField$Value predicate=some fields=" + one);
                    contents.put(one, "masked");
                } else {
                    transforms.add("ReplaceField$Value renames=%s:%s,%2$s:%1$s".formatted(one, other));
                    contents.put(one, contents.put(other, contents.get(one)));
                }
            }

            Landing landing = Landing.of(
                    new ConnectorConfig(clicksWith("cost > 1000", transforms.toArray(String[]::new))), Dataset.CLICKS);

            assertThat(landing.changed().keySet().stream().filter(columns::contains))
                    .as("%s", transforms)
                    .containsExactlyInAnyOrderElementsOf(columns.stream()
                            .filter(column -> !column.equals(contents.get(column)))
                            .toList());
        }
    }
}
