package io.bidlake.openrtb;

import static io.bidlake.openrtb.Fixture.json;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.bidlake.schemas.RawTopic;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ContentRulesTest {
    private final Fixture job = new Fixture().withRules("""
            {'rules':[{'name':'words','terms':['Casino','sports betting','café']},{'name':'sites','domains':['Bad.example']},
              {'name':'topics','categories':'IAB25'},{'name':'inside','private_addresses':true}]}""");

    private String flags(RawTopic topic, String message) {
        List<Map<String, Object>> rows = job.rows(topic, json(message));

        assertThat(rows.get(0)).as("the fact stays").containsKey("source_row_count");
        return rows.stream()
                .filter(row -> row.containsKey("rule"))
                .map(row -> row.get("rule") + "@" + row.get("field") + "=" + row.get("matched"))
                .collect(Collectors.joining(" "));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            'site':{'name':'Best CASINO!','page':'https://x.example/casino'} | words@site.name=Casino
            'site':{'name':'Casinos of Occasino, sports and betting'}        | ""
            'site':{'page':'https://x.example/?q=live%20Sports%20betting'}   | words@site.page=sports betting
            'app':{'keywords':['tea','CAFÉ']}                                | words@app.keywords=café
            'site':{'domain':'www.bad.example'}                              | sites@site.domain=Bad.example
            'site':{'domain':'notbad.example','page':'http://ok.example/bad.example'} | ""
            'site':{'cat':['IAB2','IAB25-3']},'device':{'ip':'172.31.0.1'}   | topics@site.cat=IAB25 inside@device.ip=private address
            'site':{'cat':['IAB250']},'device':{'ip':'172.32.0.1'}           | ""
            'device':{'ipv6':'fd12::1'}                                      | inside@device.ipv6=private address
            'device':{'ipv6':'2001:db8::1','ip':'localhost'}                 | ""
            """)
    void flagsARequestOncePerRule(String fields, String expected) {
        assertThat(flags(RawTopic.BID_REQUESTS, "{'id':'r','imp':[{},{}]," + fields + "}"))
                .isEqualTo(expected);
    }

    @Test
    void looksIntoEveryBidAndIntoClicks() {
        assertThat(
                        flags(
                                RawTopic.BID_RESPONSES,
                                "{'id':'r','seatbid':[{'bid':[{'price':1},{'price':1,'adm':{'title':['casino']},'adomain':['a.example','bad.example']}]}]}"))
                .isEqualTo("words@seatbid.bid.adm=Casino sites@seatbid.bid.adomain=Bad.example");
        assertThat(flags(RawTopic.CLICKS, "{'click_id':'c','click_url':'https://bad.example/'}"))
                .isEqualTo("sites@click_url=Bad.example");
        assertThat(flags(RawTopic.BID_RESPONSES, "{'id':'r'}")).isEmpty();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            {'rules':[{'name':'r','term':['a']}]}   | is not one of [categories, domains, name, private_addresses, terms]
            {'rules':[{'terms':['a']}]}             | needs a name
            {'rules':[{'name':'r','terms':['?']}]}  | rule r has an entry without
            {'rules':[                              | line 1
            """)
    void aBadFileIsExplained(String rules, String problem) {
        assertThatThrownBy(() -> job.withRules(rules))
                .isInstanceOf(IllegalArgumentException.class)
                .hasMessageContaining(problem);
    }
}
