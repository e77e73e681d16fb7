package io.bidlake.lake.erase;

import io.bidlake.lake.FactTable;
import io.bidlake.lake.settle.PersonalColumns;
import io.bidlake.schemas.Dataset;
import io.bidlake.schemas.Tags;
import io.bidlake.services.Deployment;
import io.bidlake.services.connect.ConnectorConfig;
import io.bidlake.services.sql.Query;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.apache.avro.Schema;
import org.apache.iceberg.Table;
import org.apache.iceberg.catalog.TableIdentifier;
import org.apache.iceberg.types.Type;

/**
 * A table that a connector fills with personal data.
 *
 * @param columns those that are tagged, hold something that is, or are named for masking
 */
record PersonalTable(String name, Table table, List<String> columns) {
    static List<PersonalTable> all(Deployment deployment) {
        Map<String, Set<String>> columns = new TreeMap<>();
        for (ConnectorConfig sink : deployment.connect().sinks()) {
            List<String> personal = personalFields(deployment, sink).toList();
            sink.knownTables()
                    .forEach(name -> columns.computeIfAbsent(name, unused -> new TreeSet<>())
                            .addAll(personal));
        }
        // A table outlives its connector.
        FactTable.ALL.forEach(fact -> columns.computeIfAbsent(fact.dataset().table(), unused -> new TreeSet<>())
                .addAll(tagged(deployment, fact.dataset().topic(Dataset.TOPIC_PREFIX))
                        .toList()));
        List<PersonalTable> tables = new ArrayList<>();
        columns.forEach((name, personal) -> {
            if (name.contains(".") && deployment.catalog().tableExists(TableIdentifier.parse(name))) {
                Table table = deployment.catalog().loadTable(TableIdentifier.parse(name));
                tables.add(new PersonalTable(
                        name,
                        table,
                        personal.stream()
                                .filter(column -> table.schema().asStruct().caseInsensitiveField(column) != null)
                                .toList()));
            }
        });
        return tables.stream()
                .filter(table -> table.idColumns().findAny().isPresent())
                .toList();
    }

    private static Stream<String> personalFields(Deployment deployment, ConnectorConfig sink) {
        Stream<String> named = sink.transforms().stream()
                .filter(transform ->
                        transform.get("type").matches("io\\.bidlake\\.connect\\.(Pseudonymize|TruncateIp).*"))
                .flatMap(transform -> transform.list("fields").stream())
                .map(path -> path.split("\\.", 2)[0]);
        return Stream.concat(
                named,
                sink.get("value.converter").endsWith("AvroConverter")
                        ? sink.topics().stream().flatMap(topic -> tagged(deployment, topic))
                        : Stream.empty());
    }

    private static Stream<String> tagged(Deployment deployment, String topic) {
        return deployment.registry().versions(topic + "-value").stream()
                .filter(version -> version.getType() == Schema.Type.RECORD)
                .flatMap(version -> version.getFields().stream()
                        .filter(field -> Tags.holdsPii(field) || Tags.piiKind(Stream.of(version)) != null))
                .map(Schema.Field::name);
    }

    /** Those that can hold a pseudonym. */
    Stream<String> idColumns() {
        return columns.stream().filter(column -> {
            Type type = table.schema().asStruct().caseInsensitiveField(column).type();
            return type.isNestedType() || type.typeId() == Type.TypeID.STRING;
        });
    }

    Query with(Query query, List<String> ids) {
        return query.with("table", Query.table(name))
                .with("columns", Query.names(ids))
                .with("digests", Query.file("erase/digests").with("columns", Query.names(ids)));
    }

    /** The map gives the time of each digest's erasure. */
    Query isErased(Query erased) {
        boolean hasTime = table.schema().findField("event_timestamp") != null
                && table.schema().findType("event_timestamp").typeId() == Type.TypeID.TIMESTAMP;
        return with(Query.file("erase/is-erased"), idColumns().toList())
                .with("erased", erased)
                .with("time", hasTime ? Query.name("event_timestamp") : Instant.EPOCH);
    }

    List<Query> clearing() {
        return Stream.concat(
                        columns.stream()
                                .map(column -> Query.of(":column = NULL").with("column", Query.name(column))),
                        PersonalColumns.urls(table).stream()
                                .filter(url -> !columns.contains(url))
                                .map(url -> Query.of(":column = :bare")
                                        .with("column", Query.name(url))
                                        .with("bare", PersonalColumns.bare(Query.name(url)))))
                .toList();
    }
}
