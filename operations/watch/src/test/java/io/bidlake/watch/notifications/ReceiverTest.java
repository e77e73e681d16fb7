package io.bidlake.watch.notifications;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.bidlake.schemas.Dataset;
import io.bidlake.settings.Profile;
import io.bidlake.settings.TextFiles;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.apache.avro.generic.GenericRecordBuilder;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ReceiverTest {
    private static final Instant NOON = Instant.parse("2030-01-15T12:00:00Z");

    static Receiver receiver(String fields) {
        return Receiver.FILE
                .parse(("{'smtp':{'host':'h','from':'b@example.com'},'receivers':{'r':{" + fields + "}}}")
                        .replace('\'', '"'))
                .get("r");
    }

    static Notice alert(String campaign, String type, String severity, String advertiser) {
        return alert(campaign, type, severity, advertiser, null);
    }

    private static Notice alert(String campaign, String type, String severity, String advertiser, Boolean isShared) {
        return Notice.ofAlert(
                new GenericRecordBuilder(Dataset.ALERTS.schema())
                        .set("campaign_id", campaign)
                        .set("alert_type", type)
                        .set("severity", severity)
                        .set("window_start", NOON.toEpochMilli())
                        .set("observed", 55.5)
                        .set("baseline", 55.0)
                        .set("message", "Spent")
                        .set("advertiser_id", advertiser)
                        .set("is_campaign_id_shared", isShared)
                        .build(),
                NOON.plusSeconds(9));
    }

    @Test
    void anAdvertisersReceiverLearnsNothingOfSpendThatIsHiddenFromIt() {
        Receiver theirs = receiver("'email':'a@example.com','advertisers':'a'");
        for (String type : List.of("BUDGET", "SPEND_SPIKE")) {
            Notice notice = alert("c", type, "CRITICAL", "a");
            Notice shown = theirs.shown(notice, party -> party.id().equals("a"));

            assertThat(new String(shown.json(), UTF_8).replace(shown.id(), ""))
                    .contains(type, "\"observed\":null")
                    .doesNotContain("55", "Spent");
            assertThat(shown.id()).isNotEqualTo(notice.id());
            assertThat(theirs.shown(notice, party -> false)).isEqualTo(notice);
            assertThat(receiver("'email':'ops@example.com'").shown(notice, party -> true))
                    .isEqualTo(notice);
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            ``                                         | a-warned a-spent b-fell shared verification
            'severities':'critical'                    | a-spent b-fell shared verification
            'types':['BUDGET'],'severities':'CRITICAL' | a-spent shared
            'types':['CTR_DROP','VERIFICATION_FAILED'] | b-fell verification
            'advertisers':'a'                          | a-warned a-spent
            'advertisers':['A','b']                    | b-fell
            """)
    void aNoticeMustPassEveryFilter(String filters, String expected) {
        Map<String, Notice> notices = Map.of(
                "a-warned", alert("c", "BUDGET", "WARNING", "a"),
                "a-spent", alert("c", "BUDGET", "CRITICAL", "a"),
                "b-fell", alert("c", "CTR_DROP", "CRITICAL", "b"),
                "shared", alert("c", "BUDGET", "CRITICAL", null),
                "verification", Notice.ofVerification("VERIFICATION_FAILED", NOON, "Lost", NOON));
        Receiver receiver = receiver("'email':'o@example.com'," + filters);

        assertThat(notices.keySet())
                .filteredOn(name -> receiver.wants(notices.get(name)))
                .containsExactlyInAnyOrder(expected.split(" "));
    }

    @Test
    void advertisersWhoShareACampaignsIdGetIdsOfTheirOwn() {
        assertThat(List.of(
                        alert("c", "BUDGET", "CRITICAL", "a", true),
                        alert("c", "BUDGET", "CRITICAL", "b", true),
                        alert("c", "BUDGET", "CRITICAL", null, true),
                        alert("c", "BUDGET", "CRITICAL", "a", false)))
                .map(Notice::id)
                .doesNotHaveDuplicates()
                .endsWith(alert("c", "BUDGET", "CRITICAL", "a").id());
    }

    /** Receivers store ids. These are from Python: uuid.UUID(bytes=md5(compact JSON), version=3). */
    @Test
    void anIdStaysWhatItWas() {
        assertThat(alert("c", "BUDGET", "CRITICAL", "a").id()).isEqualTo("9cbda360-06dc-3ffe-b6a3-ad36cb506e02");
        assertThat(Notice.ofVerification("VERIFICATION_GAP", NOON, "Lost", Instant.now())
                        .id())
                .isEqualTo("b7f63e30-0950-358d-8285-3bf36e7f5d2b");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            ``                                                    | exactly one of webhook, slack and email
            'slack':'https://hooks.example/hush'                  | slack must be a placeholder
            'slack':'https://hooks.example/hush${env:A}'          | slack must be a placeholder
            'webhook':'https://a.example','secret':'hush'         | secret must be a placeholder
            'webhook':'https://a.example'                         | secret must be a placeholder
            'webhook':'https://me:hush@a.example'                 | without a user or password
            'webhook':'a.example/hush'                            | must be an http:// or https:// URL
            'email':'a@example.com, b@example.com'                | email takes an address
            'email':'a@example.com\\r\\nBcc: b@example.com'       | email takes an address
            'email':'ops'                                         | email takes an address
            'email':'a@example.com','types':'BUDGETS'             | not BUDGETS
            'email':'a@example.com','severity':'CRITICAL'         | "severity" is not one of
            'email':'a@example.com','advertisers':[]              | advertisers must be text, or an array of at least one
            'email':'a@example.com','advertisers':null            | advertisers must be text
            'email':'a@b.c','advertisers':'a','types':'VERIFICATION_GAP' | is about all advertisers
            """)
    void aFaultNamesItsReceiverAndNoSecret(String fields, String problem) {
        assertThatThrownBy(() -> receiver(fields))
                .hasMessageStartingWith("receiver r: ")
                .hasMessageContaining(problem)
                .hasMessageNotContaining("hush");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            {'receivers':{'r':{'email':'a@example.com'}}}     | email needs an smtp section
            {'receivers':[]}                                  | receivers must be an object
            {'receivers':{'../r':{}}}                         | the name of receiver 1 must be
            {'smtp':{'host':'h:25'}}                          | smtp: host must be
            {'smtp':{'host':'h','port':25.5}}                 | smtp: port must be
            {'smtp':{'host':'h','user':'u'}}                  | user and password go together
            {'smtp':{'host':'h','user':'u','password':'p'}}   | password must be a placeholder
            {'smtp':{'host':'h','user':'u','password':'${env:P}','security':'none'}} | unencrypted
            """)
    void soDoesOneOfTheFile(String file, String problem) {
        assertThatThrownBy(() -> Receiver.FILE.parse(file.replace('\'', '"'))).hasMessageContaining(problem);
    }

    @Test
    void theFileMayBeAbsentButNotItsFolder(@TempDir Path folder) {
        assertThat(Receiver.FILE.fault(new Profile(Map.of("monitor.notifications", folder + "/n.json"))))
                .isEmpty();
        assertThat(Receiver.FILE.fault(new Profile(Map.of("monitor.notifications", folder + "/typo/n.json"))))
                .hasValueSatisfying(fault -> assertThat(fault).contains("no such file"));
    }

    @Test
    void theExampleIsValidAndEveryTypeOfTheSchemaCanBeChosen() {
        assertThat(Receiver.FILE.parse(TextFiles.read(Path.of("../../config/example-notifications.json"))))
                .containsOnlyKeys("ad-ops", "ad-server", "finance", "shoes");
        assertThat(Receiver.CAMPAIGN_TYPES)
                .isEqualTo(List.of(
                        Dataset.ALERTS.schema().getField("alert_type").doc().split(", | or |\\.")));
    }
}
