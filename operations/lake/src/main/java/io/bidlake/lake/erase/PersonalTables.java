package io.bidlake.lake.erase;

import io.bidlake.lake.FactTable;
import io.bidlake.schemas.Tags;
import io.bidlake.services.Deployment;
import io.bidlake.services.connect.ConnectorConfig;
import io.bidlake.services.landing.Landings;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.avro.Schema;
import org.apache.iceberg.catalog.Catalog;
import org.apache.iceberg.catalog.Namespace;
import org.apache.iceberg.catalog.TableIdentifier;

/**
 * Finds the personal fields of the connectors' tables, from their topics' tags and their transforms' options.
 *
 * @param unknown the connectors that make pseudonyms of fields which cannot be told from here
 */
record PersonalTables(List<PersonalTable> known, List<String> unknown) {
    static PersonalTables of(Deployment deployment) {
        Map<String, Set<String>> paths = new TreeMap<>();
        List<String> unknown = new ArrayList<>();
        for (ConnectorConfig sink : deployment.connect().sinks()) {
            List<ConnectorConfig> masks = sink.transforms().stream()
                    .filter(transform ->
                            transform.get("type").matches("io\\.bidlake\\.connect\\.(Pseudonymize|TruncateIp).*"))
                    .toList();
            List<Schema> versions = sink.readsAvro()
                    ? sink.topics().stream()
                            .flatMap(topic -> deployment.registry().versions(topic + "-value").stream())
                            .toList()
                    : List.of();
            if (masks.stream()
                    .anyMatch(mask -> !mask.get("tags").isEmpty()
                            && (versions.isEmpty() || !mask.get("tag.name").matches("pii|")))) {
                unknown.add(sink.get("name"));
            }
            List<String> personal = Stream.concat(
                            masks.stream().flatMap(mask -> mask.list("fields").stream()), tagged(versions))
                    .toList();
            tables(deployment.catalog(), sink)
                    .forEach(name -> paths.computeIfAbsent(name, unused -> new TreeSet<>())
                            .addAll(personal));
        }
        // A table outlives its connector.
        Landings landings = Landings.stored(deployment.catalog());
        FactTable.ALL.forEach(fact -> landings.tables(fact.dataset())
                .forEach(table -> paths.computeIfAbsent(table, unused -> new TreeSet<>())
                        .addAll(tagged(deployment
                                        .registry()
                                        .versions(fact.dataset().subject()))
                                .toList())));
        return new PersonalTables(
                paths.entrySet().stream()
                        .filter(table -> table.getKey().contains(".") && deployment.hasTable(table.getKey()))
                        .map(table -> new PersonalTable(
                                table.getKey(),
                                deployment.table(table.getKey()),
                                table.getValue().stream()
                                        .map(path -> path.toLowerCase(Locale.ROOT))
                                        .collect(Collectors.toSet())))
                        .filter(PersonalTable::hasTexts)
                        .toList(),
                unknown);
    }

    /** With those that a router has made by itself. */
    private static Stream<String> tables(Catalog catalog, ConnectorConfig sink) {
        Stream<String> routed = sink.openFormat().stream()
                .filter(format -> format.matches("\\w+\\..*"))
                .flatMap(format -> catalog.listTables(Namespace.of(format.split("\\.", 2)[0])).stream())
                .map(TableIdentifier::toString)
                .filter(sink::mayFill);
        return Stream.concat(sink.knownTables().stream(), routed);
    }

    private static Stream<String> tagged(List<Schema> versions) {
        return versions.stream()
                .filter(version -> version.getType() == Schema.Type.RECORD)
                .flatMap(version ->
                        tagged(version, Tags.piiKind(Stream.of(version)) != null, Set.of(version.getFullName())));
    }

    private static Stream<String> tagged(Schema record, boolean isWhole, Set<String> enclosing) {
        return record.getFields().stream()
                .filter(field -> isWhole || Tags.holdsPii(field))
                .flatMap(field -> {
                    List<Schema> inner = Tags.layers(field.schema())
                            .filter(type -> !List.of(Schema.Type.UNION, Schema.Type.ARRAY, Schema.Type.NULL)
                                    .contains(type.getType()))
                            .toList();
                    // A map, a union of several types or a recursive record goes as a whole.
                    if (isWhole
                            || Tags.piiKind(field) != null
                            || inner.size() != 1
                            || inner.get(0).getType() != Schema.Type.RECORD
                            || enclosing.contains(inner.get(0).getFullName())) {
                        return Stream.of(field.name());
                    }
                    Set<String> deeper = new HashSet<>(enclosing);
                    deeper.add(inner.get(0).getFullName());
                    return tagged(inner.get(0), false, deeper).map(path -> field.name() + "." + path);
                });
    }
}
