package io.bidlake.openrtb;

import static org.assertj.core.api.Assertions.assertThat;

import io.bidlake.local.registry.RegistryServer;
import io.bidlake.schemas.AvroTypes;
import io.bidlake.schemas.Dataset;
import io.bidlake.schemas.RawTopic;
import io.bidlake.schemas.registry.RegistryClient;
import io.bidlake.schemas.rows.Column;
import io.bidlake.schemas.rows.EncodedRow;
import io.bidlake.schemas.rows.Row;
import io.bidlake.schemas.wire.WireFormat;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.apache.avro.JsonProperties;
import org.apache.avro.Schema;
import org.apache.avro.generic.GenericData;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Columns that a writer added under the first release, whose names or fields this one has come to know. */
class UpgradeTest {
    @AutoClose
    private RegistryServer server;

    private RegistryClient registry;
    private Fixture job;

    @BeforeEach
    void start(@TempDir Path folder) throws IOException {
        server = new RegistryServer(folder, 0);
        registry = RegistryClient.failingFast(Map.of("schema.registry.url", server.url()));
        job = new Fixture(registry, 100);
    }

    /** Registers the first release's columns, which end with the warnings, and one added column. */
    private Schema released(Dataset dataset, String path, Schema.Type type, String pii) {
        List<Schema.Field> columns = new ArrayList<>();
        for (Schema.Field column : dataset.schema()
                .getFields()
                .subList(0, dataset.schema().getField("warnings").pos() + 1)) {
            columns.add(new Schema.Field(column, column.schema()));
        }
        Schema.Field added = new Schema.Field(
                path.replace('.', '_'), AvroTypes.optional(Schema.create(type)), "Added.", JsonProperties.NULL_VALUE);
        added.addProp("from", path);
        added.addProp("added", Schema.create(type).toString());
        if (pii != null) {
            added.addProp("pii", pii);
        }
        columns.add(added);
        Schema schema = Schema.createRecord(
                dataset.schema().getName(), null, dataset.schema().getNamespace(), false, columns);
        registry.register(dataset.subject(), schema);
        return schema;
    }

    private byte[] click(String field, String type, String value) {
        return job.avro(
                "{'type':'record','name':'Click','fields':[{'name':'click_id','type':'string'},{'name':'" + field
                        + "','type':'" + type + "'}]}",
                "{'click_id':'c','" + field + "':" + value + "}");
    }

    private Map<String, Object> row(byte[] click) {
        return job.rows(RawTopic.CLICKS, click).get(0);
    }

    @ParameterizedTest
    @ValueSource(strings = {"user_agent", "ua"})
    void anAgentIsJudgedAndGoesOnFillingItsColumn(String name) {
        released(Dataset.CLICKS, name, Schema.Type.STRING, null);

        assertThat(row(click(name, "string", "'curl/8.5.0'")))
                .containsEntry(name, "curl/8.5.0")
                .containsEntry("is_bot", true);
    }

    @Test
    void anAgentThatHadNoColumnGetsNone() {
        assertThat(row(click("user_agent", "string", "'curl/8.5.0'")))
                .doesNotContainKey("user_agent")
                .containsEntry("is_bot", true);
    }

    @Test
    void anAddressKeepsItsTag() {
        released(Dataset.CLICKS, "ip", Schema.Type.STRING, "ip");
        byte[] click = click("ip", "string", "'192.0.2.1'");

        assertThat(row(click)).containsEntry("ip", "192.0.2.1");
        assertThat(job.rowSchema(RawTopic.CLICKS, click).getField("ip").getProp("pii"))
                .isEqualTo("ip");
    }

    @Test
    void aBidsExpiryFillsBothColumns() {
        released(Dataset.BID_RESPONSES, "seatbid.bid.exp", Schema.Type.LONG, null);
        byte[] response = job.avro("""
                {'type':'record','name':'R','fields':[{'name':'id','type':'string'},{'name':'seatbid','type':{'type':'array','items':
                  {'type':'record','name':'S','fields':[{'name':'bid','type':{'type':'array','items':
                    {'type':'record','name':'B','fields':[{'name':'price','type':'double'},{'name':'exp','type':'int'}]}}}]}}}]}""", "{'id':'r','seatbid':[{'bid':[{'price':1,'exp':30}]}]}");

        assertThat(job.rows(RawTopic.BID_RESPONSES, response).get(0))
                .containsEntry("seatbid_bid_exp", 30L)
                .containsEntry("bid_expires_at", Fixture.NOW + 30_000);
    }

    @ParameterizedTest
    @CsvSource(
            quoteCharacter = '"',
            value = {"STRING,,'7',7,", "LONG,,7,7,7", "STRING,id,'7',,7"})
    void plainTextBecomesOurColumnAndAnythingElseMovesAside(
            Schema.Type type, String pii, String sent, String ours, String aside) {
        released(Dataset.CLICKS, "deal_id", type, pii);
        byte[] click = click("deal_id", type.getName(), sent);

        assertThat(row(click).get("deal_id")).isEqualTo(ours);
        assertThat(Objects.toString(row(click).get("deal_id_2"), null)).isEqualTo(aside);
        if (pii != null) {
            assertThat(job.rowSchema(RawTopic.CLICKS, click)
                            .getField("deal_id_2")
                            .getProp("pii"))
                    .isEqualTo(pii);
        }
        assertThat(row(Fixture.json("{'click_id':'c','deal_id':'d'}"))).containsEntry("deal_id", "d");
    }

    @ParameterizedTest
    @CsvSource({"slot,,slot", "user_agent,,user_agent", "deal_id,,deal_id", "deal_id,id,deal_id_2"})
    void aRowThatWaitedInStateIsWidened(String added, String pii, String now) {
        Schema old = released(Dataset.CLICKS, added, Schema.Type.STRING, pii);
        GenericData.Record click = new GenericData.Record(old);
        row(Fixture.json("{'click_id':'c'}")).forEach((column, value) -> {
            if (old.getField(column) != null) {
                click.put(column, value);
            }
        });
        click.put(added, "mine");
        byte[] framed = WireFormat.encode(registry.register(Dataset.CLICKS.subject(), old), old, click);

        Row widened = job.layouts().decode(new EncodedRow(Dataset.CLICKS, framed));
        Map<String, Object> row = job.layouts()
                .decode(widened.set(Column.UNBILLABLE_REASON, "BOT").encode())
                .toMap();

        assertThat(row)
                .containsEntry("click_id", "c")
                .containsEntry("is_bot", false)
                .containsEntry("own_columns", null);
        assertThat(row.keySet().stream().filter(column -> "mine".equals(row.get(column))))
                .containsExactly(now);
    }
}
