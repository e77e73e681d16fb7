package io.bidlake.job;

import static io.bidlake.schemas.RawTopic.BID_REQUESTS;
import static io.bidlake.schemas.RawTopic.CLICKS;
import static io.bidlake.schemas.RawTopic.CONVERSIONS;
import static io.bidlake.schemas.RawTopic.IMPRESSIONS;
import static org.assertj.core.api.Assertions.assertThat;

import io.bidlake.schemas.Dataset;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class RestrictionsTest extends Stories {
    @Test
    void aRequestsRestrictionsHoldForAllThatIsJoinedToIt() throws Exception {
        at(0, BID_REQUESTS, "{'id':'r','imp':[{}],'test':1,'regs':{'gdpr':1},'user':{'id':'u'}}");
        at(
                1,
                IMPRESSIONS,
                "{'impression_id':'i','request_id':'r','gdpr':0,'consent':'CQvu8UAQvu8UAACAAAENAAFgAIAAAAAAAAAAAAAAAAAA.IAAA','test':0}");
        at(2, CLICKS, "{'click_id':'c','impression_id':'i'}");
        at(2, CLICKS, "{'click_id':'d','impression_id':'lost','request_id':'r'}");
        at(3, CONVERSIONS, "{'conversion_id':'v','click_id':'c'}");

        ends(run -> {
            assertThat(Stream.of(Dataset.IMPRESSIONS, Dataset.CLICKS, Dataset.CONVERSIONS)
                            .flatMap(table ->
                                    run.lines(table, "is_gdpr", "has_gdpr_consent", "is_test", "user_id").stream()))
                    .hasSize(4)
                    .containsOnly("true|false|true|null");
            assertThat(run.lines(Dataset.METRIC_DELTAS, "impressions"))
                    .as("tests are not billed")
                    .isEmpty();
        });
    }

    @Test
    void aRefusalWithoutTheFlagRestrictsItsEventAndItsChildrenWhateverTheRequestSaid() throws Exception {
        at(0, BID_REQUESTS, "{'id':'r','imp':[{}],'regs':{'gdpr':0},'user':{'id':'u'}}");
        at(
                1,
                IMPRESSIONS,
                "{'impression_id':'i','request_id':'r','consent':'CQfAJEAQfAJEAACABBENBQEgAAAAAAAAAAYgAAAAAAAA'}");
        at(2, CLICKS, "{'click_id':'c','impression_id':'i','gdpr':0}");

        ends(run -> assertThat(Stream.of(Dataset.IMPRESSIONS, Dataset.CLICKS)
                        .flatMap(table -> run.lines(table, "is_gdpr", "has_gdpr_consent").stream()))
                .containsExactly("true|false", "true|false"));
    }

    @Test
    void aClickThatContradictsItsImpressionTakesOnlyItsRestrictions() throws Exception {
        at(0, IMPRESSIONS, "{'impression_id':'i','campaign_id':'one','publisher_id':'p','lmt':1,'coppa':0}");
        at(1, CLICKS, "{'click_id':'c','impression_id':'i','campaign_id':'two'}");

        ends(run -> assertThat(run.lines(
                        Dataset.CLICKS,
                        "campaign_id",
                        "publisher_id",
                        "is_lmt",
                        "is_coppa",
                        "impression_timestamp",
                        "is_matched"))
                .containsExactly("two|null|true|false|null|false"));
    }

    @Test
    void amongParentsARefusalWinsButOnlyTheGdprOverrulesAChildsConsent() throws Exception {
        at(
                0,
                BID_REQUESTS,
                "{'id':'r','imp':[{}],'regs':{'gdpr':0},'user':{'consent':'CQvu8UAQvu8UAACAAAENAAFgAIAAAAAAAAAAAAAAAAAA.IAAA'}}");
        at(0, IMPRESSIONS, "{'impression_id':'i','gdpr':0,'consent':'null'}");
        at(
                1,
                CLICKS,
                "{'click_id':'own','impression_id':'i','request_id':'r','gdpr':0,'consent':'CQvu8UAQvu8UAACAAAENAAFgAIAAAAAAAAAAAAAAAAAA.IAAA'}");
        at(1, CLICKS, "{'click_id':'silent','impression_id':'i','request_id':'r'}");

        ends(run -> assertThat(run.lines(Dataset.CLICKS, "click_id", "has_gdpr_consent"))
                .containsExactly("own|true", "silent|false"));
    }
}
