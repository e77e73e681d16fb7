package io.bidlake.provision.connector;

import static org.assertj.core.api.Assertions.assertThat;

import io.bidlake.schemas.AvroTypes;
import io.bidlake.schemas.Dataset;
import io.bidlake.services.connect.ConnectorFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.apache.avro.Schema;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class DryRunTest {
    private static final Path CONNECTORS = Path.of("../../connectors");

    private static DryRun run(ConnectorFile file, Schema... registered) {
        return DryRun.of(file, Map.of(), RecordSource.of(subject -> List.of(registered)));
    }

    /** The shipped connector for requests, with edits such as {@code option=value}; an option alone is removed. */
    private static DryRun edited(String... edits) {
        ConnectorFile file = ConnectorFile.read(CONNECTORS.resolve("bid-requests.json"));
        for (String edit : edits) {
            String[] parts = edit.split("=", 2);
            file.config().compute(parts[0], (option, old) -> parts.length == 1 ? null : parts[1]);
        }
        return run(file);
    }

    @Test
    void theShippedConnectorsHaveNoFaultAndFillEveryTable() {
        List<DryRun> runs = ConnectorFile.readAll(List.of(CONNECTORS, CONNECTORS.resolve("optional"))).stream()
                .map(DryRunTest::run)
                .toList();

        assertThat(runs).flatMap(DryRun::faults).isEmpty();
        assertThat(runs).flatMap(DryRun::notes).isEmpty();
        assertThat(runs)
                .flatMap(DryRun::tables)
                .map(table -> table.name().toString())
                .containsAll(Arrays.stream(Dataset.values()).map(Dataset::table).toList());
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            iceberg.tables.evolve-shema-enabled=true             | did you mean iceberg.tables.evolve-schema-enabled?
            transforms.truncate.ipv4.prefx=16                    | did you mean transforms.truncate.ipv4.prefix?
            consumer.override.max.pol.records=1                  | did you mean consumer.override.max.poll.records?
            transforms.unlisted.type=Anything                    | is its alias in the list?
            transforms.truncate.ipv4.prefix=33                   | ipv4.prefix
            transforms.truncate.type=io.bidlake.connect.Truncate | no Transformation io.bidlake.connect.Truncate
            transforms.pseudonymize.fields=userid                | transform pseudonymize: The record has no field userid
            transforms.redact.when=is_copa                       | transform redact: The record has no field is_copa
            transforms.validate.required=nope                    | transform validate: The record has no field nope
            transforms.redact.predicate=nope                     | which predicates does not list
            iceberg.tables.default-partition-by=day(request_id)  | unpartitioned
            iceberg.tables.default-partition-by=week(received_at)| unpartitioned
            consumer.override.isolation.level                    | read_committed
            iceberg.kafka.auto.offset.reset=latest               | must be earliest
            errors.deadletterqueue.topic.name                    | without a trace
            iceberg.tables.route-field=device_os                 | fill that field with RouteToTable
            iceberg.control.commit.interval-ms=soon              | iceberg.control.commit.interval-ms
            transforms=validate,redact,pseudonymize              | the field device_ip is tagged "pii": "ip", and no transform masks it
            """)
    void catches(String edit, String fault) {
        assertThat(edited(edit).faults()).anyMatch(found -> found.contains(fault));
    }

    @Test
    void aConnectorThatMasksLessThanTheShippedOneAppliesWithNotes() {
        DryRun run = edited("transforms.redact.when=is_coppa", "transforms.coarsen.decimal.places=6");

        assertThat(run.faults()).isEmpty();
        assertThat(run.notes())
                .satisfiesExactly(
                        note -> assertThat(note).contains("opted out"),
                        note -> assertThat(note).contains("coordinates"));
    }

    @Test
    void aTimeWithoutAZoneGetsAColumnWithoutOneAlsoFromDebezium(@TempDir Path folder) throws IOException {
        Schema orders = AvroTypes.parser().parse("""
                {'type':'record','name':'Value','namespace':'my-server.public.orders','fields':[
                 {'name':'a','type':{'type':'long','logicalType':'local-timestamp-micros'}},
                 {'name':'b','type':{'type':'long','connect.name':'io.debezium.time.MicroTimestamp'}},
                 {'name':'c','type':['null',{'type':'int','connect.name':'io.debezium.time.Date'}]},
                 {'name':'d','type':{'type':'long','logicalType':'timestamp-millis'}}]}""".replace('\'', '"'));
        DryRun run = run(
                ConnectorFile.read(
                        Files.writeString(folder.resolve("o.json"), Scaffold.json("o", "t", "db.o", orders))),
                orders);

        assertThat(run.faults()).isEmpty();
        assertThat(run.tables().get(0).schema().columns())
                .map(column -> column.type().toString())
                .containsExactly("timestamp", "timestamp", "date", "timestamptz");
    }

    @Test
    void aPatternOfTopicsIsCheckedToo() {
        assertThat(edited("topics", "topics.regex=normalized.bid_req.*", "transforms=validate")
                        .faults())
                .anyMatch(fault -> fault.contains("the field user_id is tagged"));
    }

    @Test
    void aRenamedFieldStillCountsAsUnmasked() {
        DryRun run = edited(
                "transforms=rename",
                "transforms.rename.type=org.apache.kafka.connect.transforms.ReplaceField$Value",
                "transforms.rename.renames=user_id:visitor");

        assertThat(run.faults()).anyMatch(fault -> fault.contains("the field user_id is tagged"));
    }

    @Test
    void aTablesShapeIsTheSchemaAfterTheTransforms() {
        DryRun run = edited(
                "transforms=validate,redact,pseudonymize,truncate,coarsen,drop,route",
                "transforms.validate.allowed=currency:USD",
                "transforms.drop.type=org.apache.kafka.connect.transforms.ReplaceField$Value",
                "transforms.drop.exclude=tmax",
                "transforms.route.type=io.bidlake.connect.RouteToTable$Value",
                "transforms.route.table.format=db.r_{}",
                "transforms.route.tables=db.r_a",
                "transforms.route.fallback=db.rest",
                "iceberg.tables",
                "iceberg.tables.dynamic-enabled=true",
                "iceberg.tables.route-field=_table");

        assertThat(run.faults()).isEmpty();
        assertThat(run.tables()).map(table -> table.name().toString()).containsExactly("db.r_a", "db.rest");
        assertThat(run.tables().get(0).schema().findField("tmax")).isNull();
        assertThat(run.tables().get(0).schema().findType("event_timestamp")).hasToString("timestamptz");
    }

    @Test
    void aSecretInTheFileIsNotedButNotShown() {
        assertThat(edited("transforms.pseudonymize.key=a-literal-secret-key").notes())
                .singleElement()
                .asString()
                .contains("transforms.pseudonymize.key")
                .doesNotContain("a-literal");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "'string'",
                "{'type':'array','items':'long'}",
                "['null','int','string']",
                "{'type':'record','name':'R','fields':[{'name':'next','type':['null','R']},{'name':'ext','type':{'type':'record','name':'Empty','fields':[]}}]}",
                "{'type':'record','name':'R','fields':[{'name':'born','type':{'type':'long','logicalType':'timestamp-micros'},'pii':'birth'},{'name':'hops','type':{'type':'array','items':'string'},'pii':'ip'}]}"
            })
    void scaffoldGivesAFaultlessConnectorForAnySchema(String text) throws IOException {
        Schema schema = new Schema.Parser().parse(text.replace('\'', '"'));

        DryRun run = run(
                ConnectorFile.parse(Path.of("orders.json"), Scaffold.json("orders", "orders", "shop.orders", schema)),
                schema);

        assertThat(run.faults()).isEmpty();
        assertThat(run.tables())
                .singleElement()
                .satisfies(table -> assertThat(table.schema().columns()).isNotEmpty());
    }
}
