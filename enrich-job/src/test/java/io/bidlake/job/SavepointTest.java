package io.bidlake.job;

import static org.assertj.core.api.Assertions.assertThat;

import io.bidlake.local.registry.RegistryServer;
import io.bidlake.openrtb.RawMessage;
import io.bidlake.schemas.Dataset;
import io.bidlake.schemas.RawTopic;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.StateRecoveryOptions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * State of every format, as it was stored, must open in every later release. Never replace those files: when the
 * format grows, record a further folder with {@code -DrecordSavepoint=FOLDER}.
 */
class SavepointTest {

    private static RawMessage at(int second, RawTopic topic, String json) {
        return new RawMessage(
                topic, topic.topic(), 0, second, Story.NOW + second * 1_000L, false, null, Story.json(json));
    }

    @ParameterizedTest
    @ValueSource(strings = {"format-1", "format-2", "format-3", "format-4", "format-5"})
    void everyOperatorCarriesOnFromItsStoredState(String format, @TempDir Path folder) throws Exception {
        Path stored = Path.of("src/test/resources/savepoints", format);
        Files.copy(stored.resolve("registry.json"), folder.resolve("registry.json"));
        Path budgets = Files.writeString(folder.resolve("budgets.csv"), "campaign_id,daily_budget_usd\nc,1\n");
        List<RawMessage> later = List.of(
                at(62, RawTopic.BID_REQUESTS, "{'id':'r','imp':[{}],'site':{'publisher':{'id':'p'}}}"),
                at(62, RawTopic.BID_RESPONSES, "{'id':'r','seatbid':[{'bid':[{'id':'b','price':600,'cid':'c'}]}]}"),
                at(70, RawTopic.BID_REQUESTS, "{'id':'r','imp':[{'id':'another'}]}"),
                at(62, RawTopic.IMPRESSIONS, "{'impression_id':'i'}"),
                at(62, RawTopic.BID_REQUESTS, "{'id':'awaited','imp':[{}],'site':{'publisher':{'id':'q'}}}"),
                at(63, RawTopic.IMPRESSIONS, "{'impression_id':'j','request_id':'r','bid_id':'b','win_price':500}"),
                at(63, RawTopic.CLICKS, "{'click_id':'l','impression_id':'i'}"),
                at(63, RawTopic.CONVERSIONS, "{'conversion_id':'named','click_id':'k'}"),
                at(
                        62,
                        RawTopic.CONVERSIONS,
                        "{'conversion_id':'last','user_id':'u','ts':" + (Story.NOW + 30_000) + "}"));
        try (RegistryServer registry = new RegistryServer(folder, 0)) {
            // Only the test's own source has state that is not taken up.
            Configuration restore = new Configuration()
                    .set(
                            StateRecoveryOptions.SAVEPOINT_PATH,
                            stored.toAbsolutePath().toString())
                    .set(StateRecoveryOptions.SAVEPOINT_IGNORE_UNCLAIMED_STATE, true);
            Run run = new Run(later, 2, restore, "--registry-url=" + registry.url(), "--budgets=" + budgets);

            assertThat(run.lines(Dataset.REJECTED_EVENTS, "event_id", "reason"))
                    .as("where the identity was not stored, the id decides")
                    .containsExactlyElementsOf(Stream.of("i", "r", "r", "r")
                            .limit(format.compareTo("format-3") >= 0 ? 3 : 4)
                            .map(id -> id + "|DUPLICATE")
                            .toList());
            assertThat(run.lines(Dataset.IMPRESSIONS, "is_bot", "is_audit", "multiplier"))
                    .containsOnly("false|false|1");
            assertThat(run.lines(Dataset.IMPRESSIONS, "impression_id", "publisher_id", "campaign_id", "is_matched"))
                    .containsExactly("j|p|c|true", "waiting|q|own|true");
            assertThat(run.lines(Dataset.CLICKS, "click_id", "campaign_id")).containsExactly("l|c");
            assertThat(run.lines(Dataset.CONVERSIONS, "attribution", "click_id"))
                    .containsExactly("LAST_CLICK|k", "NAMED_CLICK|k");
            assertThat(run.lines(Dataset.ALERTS, "alert_type", "severity", "observed"))
                    .as("half of it was spent before")
                    .containsExactly("BUDGET|CRITICAL|1.0");
        }
    }

    @Test
    @EnabledIfSystemProperty(named = "recordSavepoint", matches = ".+")
    void record() throws Exception {
        Path folder = Path.of(System.getProperty("recordSavepoint"));
        try (RegistryServer registry = new RegistryServer(folder, 0)) {
            Path savepoint = Run.savepointAfter(
                    List.of(
                            at(
                                    0,
                                    RawTopic.BID_REQUESTS,
                                    "{'id':'r','imp':[{}],'site':{'publisher':{'id':'p'}},'user':{'id':'u'}}"),
                            at(
                                    0,
                                    RawTopic.BID_RESPONSES,
                                    "{'id':'r','seatbid':[{'bid':[{'id':'b','price':600,'cid':'c'}]}]}"),
                            at(1, RawTopic.IMPRESSIONS, "{'impression_id':'i','request_id':'r','win_price':500}"),
                            at(2, RawTopic.CLICKS, "{'click_id':'k','impression_id':'i'}"),
                            at(
                                    60,
                                    RawTopic.IMPRESSIONS,
                                    "{'impression_id':'waiting','request_id':'awaited','campaign_id':'own'}")),
                    folder,
                    "--registry-url=" + registry.url());
            Files.move(savepoint.resolve("_metadata"), folder.resolve("_metadata"));
            Files.delete(savepoint);
        }
    }
}
