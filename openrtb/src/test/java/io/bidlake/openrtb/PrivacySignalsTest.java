package io.bidlake.openrtb;

import static io.bidlake.openrtb.Fixture.json;
import static org.assertj.core.api.Assertions.assertThat;

import io.bidlake.schemas.RawTopic;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The strings were written by the IAB's JavaScript library, @iabgpp/cmpapi 3.2.0, which shares no code with the decoders. */
class PrivacySignalsTest {
    private static final Map<String, String> STRINGS = Map.of(
            "PURPOSES_1_3_VENDOR_7", "CQvu8UAQvu8UAACAAAENAAFgAKAAAAAAAAAAADgIAAAAAAAA.IAAA.YAAAAAAAAAAA",
            "PURPOSE_1", "CQvu8UAQvu8UAACAAAENAAFgAIAAAAAAAAAAAAAAAAAA.IAAA.YAAAAAAAAAAA",
            "PURPOSE_3_VENDOR_7", "CQvu8UAQvu8UAACAAAENAAFgACAAAAAAAAAAADgIAAAAAAAA.IAAA.YAAAAAAAAAAA",
            "US_ALLOWS", "DBABLA~CAAoAAAAAABA.QA",
            "US_NO_SHARING", "DBABLA~CAAkAAAAAABA.QA",
            "US_GPC", "DBABLA~CAAgAAAAAABA.YA",
            "VIRGINIA_NO_TARGETING", "DBABRg~BAEAABA",
            "US_YES_CALIFORNIA_NO", "DBABrw~CAAgAAAAAABA.QA~BAQAAABA.QA",
            "USP_OPT_OUT", "DBABTA~1-Y-",
            "MARYLAND", "DBABEYA~BQCA.QA");

    private final Fixture job = new Fixture();

    /** The flags that are set. */
    private String flags(RawTopic topic, String message) {
        String written = Pattern.compile("<(\\w+)>").matcher(message).replaceAll(name -> STRINGS.get(name.group(1)));
        Map<String, Object> row = job.rows(topic, json(written)).get(0);
        return Stream.of("is_gdpr", "has_gdpr_consent", "is_lmt", "is_opted_out")
                .filter(flag -> Boolean.TRUE.equals(row.get(flag)))
                .collect(Collectors.joining(" "));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            'us_privacy':'1YNN'                              | ""
            'us_privacy':'1---'                              | ""
            'us_privacy':'1yyn'                              | is_opted_out
            'us_privacy':'${US_PRIVACY}'                     | is_opted_out
            'gpc':'1'                                        | is_opted_out
            'gpc':0                                          | ""
            'gpp':'<US_ALLOWS>','gpp_sid':[7]                | ""
            'gpp':'<US_NO_SHARING>','gpp_sid':[7]            | is_opted_out
            'gpp':'<US_NO_SHARING>'                          | is_opted_out
            'gpp':'<US_NO_SHARING>','gpp_sid':[-1]           | ""
            'gpp':'<US_GPC>'                                 | is_opted_out
            'gpp':'<VIRGINIA_NO_TARGETING>'                  | is_opted_out
            'gpp':'<US_YES_CALIFORNIA_NO>','gpp_sid':[7]     | ""
            'gpp':'<US_YES_CALIFORNIA_NO>','gpp_sid':'7,8'   | is_opted_out
            'gpp':'<USP_OPT_OUT>','gpp_sid':[6]              | is_opted_out
            'gpp':'<MARYLAND>'                               | is_opted_out
            'gpp':'DBAA'                                     | ""
            'gpp':'nonsense'                                 | is_opted_out
            'gpp_sid':[2]                                    | is_gdpr
            'gpp':'DBABMA~<PURPOSE_1>','gpp_sid':[2]         | is_gdpr has_gdpr_consent
            'gpp':'DBABMA~<PURPOSE_3_VENDOR_7>'              | is_gdpr
            """)
    void aSignalSaysTheSameWhereverItStands(String fields, String expected) {
        assertThat(List.of(
                        flags(RawTopic.BID_REQUESTS, "{'id':'r','imp':[{}],'regs':{" + fields + "}}"),
                        flags(RawTopic.BID_REQUESTS, "{'id':'r','imp':[{}],'regs':{'ext':{" + fields + "}}}"),
                        flags(RawTopic.CLICKS, "{'click_id':'c'," + fields + "}")))
                .containsOnly(expected);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            {}                     | <PURPOSE_1>             | true
            {}                     | <PURPOSE_3_VENDOR_7>    | false
            {}                     | CPXx                    | false
            {'tcf_vendor_id':7}    | <PURPOSE_1>             | false
            {'tcf_vendor_id':7}    | <PURPOSES_1_3_VENDOR_7> | true
            {'tcf_vendor_id':8}    | <PURPOSES_1_3_VENDOR_7> | false
            {'tcf_purposes':[1,3]} | <PURPOSE_1>             | false
            {'tcf_purposes':[3]}   | <PURPOSE_3_VENDOR_7>    | true
            """)
    void consentIsToThePurposesAndTheVendor(String file, String text, boolean expected) {
        job.withPrivacy(file);
        assertThat(flags(RawTopic.CLICKS, "{'click_id':'c','consent':'" + text + "'}"))
                .isEqualTo(expected ? "has_gdpr_consent" : "");
    }

    @Test
    void ofTwoStringsTheRestrictiveOneCounts() {
        assertThat(job.values(
                        RawTopic.BID_REQUESTS,
                        json("{'id':'r','imp':[{}],'regs':{'us_privacy':'1YNN','ext':{'us_privacy':'1YYN'}}}"),
                        "us_privacy",
                        "is_opted_out",
                        "warnings"))
                .containsExactly("1YYN true [regs.ext.us_privacy:conflict, imp.id:defaulted]");
        assertThat(
                        flags(
                                RawTopic.BID_REQUESTS,
                                "{'id':'r','imp':[{}],'user':{'consent':'<PURPOSE_3_VENDOR_7>','ext':{'consent':'<PURPOSE_1>'}}}"))
                .isEmpty();
    }

    @ParameterizedTest
    @CsvSource({"0,''", "1,is_lmt", "2,is_lmt", "3,''", "{},is_lmt"})
    void applesStatusLimitsTrackingUnlessItIsOpenOrAllowed(String status, String expected) {
        assertThat(flags(
                        RawTopic.BID_REQUESTS,
                        "{'id':'r','imp':[{}],'device':{'lmt':0,'ext':{'atts':" + status + "}}}"))
                .isEqualTo(expected);
        assertThat(flags(RawTopic.IMPRESSIONS, "{'impression_id':'i','atts':" + status + "}"))
                .isEqualTo(expected);
    }
}
