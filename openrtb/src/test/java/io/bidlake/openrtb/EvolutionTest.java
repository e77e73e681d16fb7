package io.bidlake.openrtb;

import static org.assertj.core.api.Assertions.assertThat;

import io.bidlake.local.registry.RegistryServer;
import io.bidlake.schemas.RawTopic;
import io.bidlake.schemas.registry.RegistryClient;
import io.bidlake.schemas.rows.Column;
import io.bidlake.schemas.rows.Row;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.avro.Schema;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Against the real registry, whose compatibility checks every derived schema must pass. */
class EvolutionTest {
    @AutoClose
    private RegistryServer server;

    private Fixture job;

    @BeforeEach
    void start(@TempDir Path folder) throws IOException {
        server = new RegistryServer(folder, 0);
        job = anotherTask(100);
    }

    private Fixture anotherTask(int maxAddedColumns) {
        return new Fixture(RegistryClient.failingFast(Map.of("schema.registry.url", server.url())), maxAddedColumns);
    }

    private static String record(String name, String fields) {
        return "{'type':'record','name':'" + name + "','fields':[" + fields + "]}";
    }

    private byte[] click(String fields, String values) {
        return job.avro(
                record("Click", "{'name':'click_id','type':'string'}," + fields), "{'click_id':'c'," + values + "}");
    }

    private Map<String, Object> row(Fixture task, byte[] click) {
        return task.rows(RawTopic.CLICKS, click).get(0);
    }

    @Test
    void newFieldsAreNamedByTheirPathsAndEachRowHasItsOwn() {
        String deal = record("Deal", "{'name':'id','type':'string'},{'name':'tier','type':['null','int']}");
        String imp = record(
                "Imp",
                "{'name':'slot','type':'string'},{'name':'pmp','type':"
                        + record("Pmp", "{'name':'deals','type':{'type':'array','items':" + deal + "}}") + "}");
        String schema = record(
                "Request",
                "{'name':'id','type':'string'},{'name':'imp','type':{'type':'array','items':" + imp + "}},"
                        + "{'name':'device','type':"
                        + record("Device", "{'name':'ext_carrier','type':'string'},{'name':'os','type':'string'}")
                        + "}");

        List<Map<String, Object>> rows = job.rows(RawTopic.BID_REQUESTS, job.avro(schema, """
                {'id':'r','device':{'ext_carrier':'Acme','os':'iOS'},'imp':[
                  {'slot':'top','pmp':{'deals':[{'id':'d1','tier':null},{'id':'d2','tier':{'int':2}}]}},{'slot':'side','pmp':{'deals':[]}}]}"""));

        assertThat(rows)
                .allSatisfy(row -> assertThat(row)
                        .containsEntry("device_ext_carrier", "Acme")
                        .containsEntry("device_os", "iOS"));
        assertThat(rows).extracting(row -> row.get("imp_slot")).containsExactly("top", "side");
        assertThat(rows)
                .extracting(row -> row.get("imp_pmp_deals_tier"))
                .containsExactly(Arrays.asList(null, 2L), null);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            'boolean'                                        | true                | true
            'float'                                          | 0.1                 | 0.1
            {'type':'enum','name':'E','symbols':['A','B']}   | 'B'                 | B
            {'type':'long','logicalType':'timestamp-micros'} | 1768073400123456    | 1768073400123
            {'type':'long','logicalType':'timestamp-millis'} | 9223372036854775807 | null
            {'type':'array','items':'string'}                | ['a','']            | [a, ]
            {'type':'map','values':'int'}                    | {'k':1}             | {k=1}
            ['null','long','string']                         | {'long':5}          | 5
            {'type':'bytes','logicalType':'decimal','precision':5,'scale':2} | '\\u007b' | 1.23
            """)
    void carriesEachKindOfValue(String type, String sent, String column) {
        assertThat(row(job, click("{'name':'x','type':" + type + "}", "'x':" + sent)))
                .hasEntrySatisfying(
                        "x", value -> assertThat(String.valueOf(value)).isEqualTo(column));
    }

    @Test
    void wideningKeepsTheColumnInEitherOrderAndAnotherTypeGetsItsOwn() {
        assertThat(row(job, click("{'name':'n','type':'long'}", "'n':5000000000")))
                .containsEntry("n", 5_000_000_000L);
        assertThat(row(job, click("{'name':'n','type':'int'}", "'n':5"))).containsEntry("n", 5L);
        assertThat(row(job, click("{'name':'other','type':'int'}", "'other':1")))
                .doesNotContainKey("n");

        assertThat(row(anotherTask(100), click("{'name':'n','type':'string'}", "'n':'five'")))
                .containsEntry("n_2", "five")
                .doesNotContainKey("n");
    }

    @Test
    void aNameThatIsTakenGetsANumberThatAllTasksAgreeOn() {
        byte[] nested =
                click("{'name':'a','type':" + record("A", "{'name':'b','type':'string'}") + "}", "'a':{'b':'nested'}");
        byte[] flat = click(
                "{'name':'A_b','type':'string'},{'name':'is_late','type':'string'}", "'A_b':'flat','is_late':'mine'");

        assertThat(row(job, nested)).containsEntry("a_b", "nested");
        assertThat(row(job, flat))
                .containsEntry("a_b_2", "flat")
                .containsEntry("is_late_2", "mine")
                .containsEntry("is_late", false);
        assertThat(row(anotherTask(100), flat)).containsEntry("a_b_2", "flat");
    }

    @Test
    void anAddedColumnIsNeverTakenForOneThatTheJobsRulesRead() {
        byte[] conversion = job.avro(
                record("Conversion", "{'name':'conversion_id','type':'string'},{'name':'request_id','type':'long'}"),
                "{'conversion_id':'v','request_id':7}");

        Row row = ((Outcome.Accepted) job.normalize(RawTopic.CONVERSIONS, conversion))
                .rows()
                .get(0);

        assertThat(row.toMap()).containsEntry("request_id", 7L);
        assertThat(row.text(Column.REQUEST_ID)).isNull();
    }

    @Test
    void whatCannotBeCarriedIsNamedInTheWarnings() {
        Fixture capped = anotherTask(2);
        row(capped, click("{'name':'a','type':'int'}", "'a':1"));

        Map<String, Object> row = row(
                capped,
                click(
                        "{'name':'b','type':'int'},{'name':'c','type':'int'},{'name':'a','type':'int'},{'name':'next','type':['null','Click']}",
                        "'a':1,'b':2,'c':3,'next':null"));

        assertThat(row)
                .containsEntry("a", 1L)
                .containsEntry("b", 2L)
                .doesNotContainKey("c")
                .containsEntry("warnings", List.of("c:too_many_columns", "next:unsupported_type"));
    }

    @Test
    void tagsTravelAndAreNeverLostAgain() {
        Schema tagged = job.rowSchema(
                RawTopic.CLICKS,
                click(
                        "{'name':'mail','type':'string','pii':'id'},{'name':'click_url','type':'string','pii':'Email'},{'name':'net','pii':'ip','type':"
                                + record("Net", "{'name':'hop','type':'string'}") + "}",
                        "'mail':'m','click_url':'u','net':{'hop':'h'}"));
        Schema untagged = job.rowSchema(RawTopic.CLICKS, click("{'name':'mail','type':'string'}", "'mail':'m'"));

        assertThat(Stream.of("mail", "click_url", "net_hop")
                        .map(column -> tagged.getField(column).getProp("pii")))
                .containsExactly("id", "id", "ip");
        assertThat(untagged.getField("mail").getProp("pii")).isEqualTo("id");
    }
}
