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

/** Unless a test says otherwise, its strings were written by the IAB's JavaScript library @iabgpp/cmpapi 3.2.0, which shares no code with the decoders. */
class PrivacySignalsTest {
    private static final Map<String, String> STRINGS = Map.of(
            "PURPOSES_1_3_VENDOR_7", "CQv_bAAQv_bAAACAAAENAAFgAKAAAAAAAAAAADgIAAAAAAAA.IADgIAAA.YAAAAAAAAAAA",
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
            'gpp':'DBABMA~<PURPOSE_3_VENDOR_7>','gdpr':0     | ""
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
                .isEqualTo(expected ? "is_gdpr has_gdpr_consent" : "is_gdpr");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            <PURPOSE_3_VENDOR_7> | null | is_gdpr
            <PURPOSE_3_VENDOR_7> | 0    | ""
            <PURPOSE_1>          | null | is_gdpr has_gdpr_consent
            <PURPOSE_1>          | 0    | has_gdpr_consent
            ${GDPR_CONSENT_7}    | null | is_gdpr
            ""                   | null | ""
            """)
    void aTcfStringMeansThatTheGdprAppliesUnlessTheFlagIsZero(String text, String flag, String expected) {
        String consent = "'consent':'" + text + "'";
        String gdpr = "'gdpr':" + flag;
        assertThat(List.of(
                        flags(
                                RawTopic.BID_REQUESTS,
                                "{'id':'r','imp':[{}],'regs':{" + gdpr + "},'user':{" + consent + "}}"),
                        flags(
                                RawTopic.BID_REQUESTS,
                                "{'id':'r','imp':[{}],'regs':{'ext':{" + gdpr + "}},'user':{'ext':{" + consent + "}}}"),
                        flags(RawTopic.CONVERSIONS, "{'conversion_id':'v'," + gdpr + "," + consent + "}")))
                .containsOnly(expected);
    }

    /**
     * The segments were written by @iabtechlabtcf/core 1.5.22. Each core consents to purpose 1 and vendor 7, and the
     * comments give its dates in 2026 and the vendors that the string discloses.
     */
    @ParameterizedTest
    @CsvSource(textBlock = """
            # 28 February, no such segment
            CQgVeAAQgVeAAACAAAENABFgAIAAAAAAAAAAADgIAAAAAAAA,                       true,  true
            # 1 March, no such segment; the same with a publisher's segment; made in February and updated in March
            CQgYw8AQgYw8AACAAAENABFgAIAAAAAAAAAAADgIAAAAAAAA,                       false, false
            CQgYw8AQgYw8AACAAAENABFgAIAAAAAAAAAAADgIAAAAAAAA.YAAAAAAAAAAA,          false, false
            CQgVeAAQgYw8AACAAAENABFgAIAAAAAAAAAAADgIAAAAAAAA,                       false, false
            # 1 March, vendor 7; the same after a publisher's segment; 7 and 900, as ranges
            CQgYw8AQgYw8AACAAAENABFgAIAAAAAAAAAAADgIAAAAAAAA.IADgIAAA,              true,  true
            CQgYw8AQgYw8AACAAAENABFgAIAAAAAAAAAAADgIAAAAAAAA.YAAAAAAAAAAA.IADgIAAA, true,  true
            CQgYw8AQgYw8AACAAAENABFgAIAAAAAAAAAAHCQAgADgOEAAAAAA.IHCQAgADgOEA,      true,  true
            # 1 March, vendor 8 alone; a segment that is cut short
            CQgYw8AQgYw8AACAAAENABFgAIAAAAAAAAAAADgIAAAAAAAA.IAEAEAAA,              true,  false
            CQgYw8AQgYw8AACAAAENABFgAIAAAAAAAAAAADgIAAAAAAAA.IHCQ,                  false, false
            """)
    void sinceMarch2026AStringMustDiscloseTheVendor(String text, boolean withoutVendor, boolean forVendor7) {
        Map.of("{}", withoutVendor, "{'tcf_vendor_id':7}", forVendor7).forEach((file, expected) -> {
            job.withPrivacy(file);
            assertThat(List.of(
                            flags(RawTopic.CLICKS, "{'click_id':'c','consent':'" + text + "'}"),
                            flags(RawTopic.CLICKS, "{'click_id':'c','gpp':'DBABMA~" + text + "'}")))
                    .as(file)
                    .containsOnly(expected ? "is_gdpr has_gdpr_consent" : "is_gdpr");
        });
    }

    @ParameterizedTest
    @CsvSource(textBlock = """
            # Google's consent SDK, as IABTechLab/iabgpp-java 77 reports it: "Not Opt Out" and "Opt Out"
            DBABL~BVQqAAAAAg,    false, []
            DBABL~BVQVAAAAAg,    true,  []
            # The first of those with GPC off, with GPC on, and cut short
            DBABL~BVQqAAAAAg.QA, false, []
            DBABL~BVQqAAAAAg.YA, true,  []
            DBABL~BVQqAAAAA,     true,  [gpp:not_understood]
            # The specification's example with Canada's section, on which IABTechLab/iabgpp-java 42 reports a crash
            DBABjw~CPXxRfAPXxRfAAfKABENB-CgAAAAAAAAAAYgAAAAAAAA~1YNN, true, [gpp:not_understood]
            """)
    void stringsThatTheIabsLibraryFailsOnAreReadOrRestrict(String text, boolean isOptedOut, String warnings) {
        assertThat(job.values(
                        RawTopic.CLICKS, json("{'click_id':'c','gpp':'" + text + "'}"), "is_opted_out", "warnings"))
                .containsExactly(isOptedOut + " " + warnings);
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
                .isEqualTo("is_gdpr");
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
