package io.bidlake.lake.settle;

import io.bidlake.lake.FactTable;
import io.bidlake.schemas.Dataset;
import io.bidlake.services.Deployment;
import io.bidlake.services.Failure;
import io.bidlake.services.connect.ConnectorConfig;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.iceberg.Table;
import org.apache.iceberg.catalog.TableIdentifier;

/** Settlement takes a table's rows for what the job billed, so it must not run on columns that a connector changes. */
final class ConnectorEdits {
    /** Those that only read the fields that they name. */
    private static final Pattern READERS = Pattern.compile("io\\.bidlake\\.connect\\.(Validate|RouteToTable)\\b.*");

    private static final List<String> KEYS =
            List.of("request_id", "event_timestamp", "received_at", "source_partition", "source_offset");

    private ConnectorEdits() {}

    static Stream<ConnectorConfig> fillers(Deployment deployment, Dataset dataset) {
        return deployment.connect().connectors().values().stream()
                .map(connector -> new ConnectorConfig(connector.config()))
                .filter(connector -> connector.knownTables().contains(dataset.table()));
    }

    /** Throws, naming the connector and the column, if a table lacks or changes one that settlement relies on. */
    static void check(Deployment deployment) {
        for (FactTable fact : FactTable.ALL) {
            if (fact.dataset() != Dataset.NO_BIDS) {
                check(deployment, fact.dataset());
            }
        }
    }

    private static void check(Deployment deployment, Dataset dataset) {
        List<String> needed = Stream.concat(Columns.used(dataset).stream(), KEYS.stream())
                .filter(name -> dataset.schema().getField(name) != null)
                .toList();
        fillers(deployment, dataset)
                .forEach(connector -> connector
                        .transforms()
                        .forEach(transform -> needed.stream()
                                // It is there to be masked, and what is left of it is only compared.
                                .filter(name -> !name.equals("user_id") && changes(transform, name))
                                .findFirst()
                                .ifPresent(name -> {
                                    throw new Failure("Connector " + connector.get("name") + " changes or drops " + name
                                            + " with " + transform.get("type") + ", so " + dataset.table()
                                            + " cannot be settled.");
                                })));
        Table table = deployment.catalog().loadTable(TableIdentifier.parse(dataset.table()));
        needed.stream()
                .filter(name -> table.schema().findField(name) == null)
                .findFirst()
                .ifPresent(name -> {
                    throw new Failure(dataset.table() + " has no column " + name + "; run ./bidlake apply.");
                });
    }

    private static boolean changes(ConnectorConfig transform, String column) {
        if (READERS.matcher(transform.get("type")).matches()) {
            return false;
        }
        return transform.options().keySet().stream()
                .filter(option -> !option.equals("when")
                        && !option.equals("keep.unless")
                        && !transform.get(option).isEmpty())
                .anyMatch(option ->
                        List.of(transform.get(option).split("[\\s,:]+", -1)).contains(column)
                                != option.equals("include"));
    }
}
