package io.bidlake.provision;

import io.bidlake.provision.connector.DryRun;
import io.bidlake.provision.connector.TableShape;
import io.bidlake.services.landing.Landings;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import org.apache.iceberg.ReplaceSortOrder;
import org.apache.iceberg.SortOrder;
import org.apache.iceberg.Table;
import org.apache.iceberg.TableProperties;
import org.apache.iceberg.UpdatePartitionSpec;
import org.apache.iceberg.catalog.Catalog;
import org.apache.iceberg.catalog.SupportsNamespaces;
import org.apache.iceberg.catalog.TableIdentifier;
import org.apache.iceberg.expressions.Term;
import org.apache.iceberg.types.Types.NestedField;

/** Tables exist before their first row, so that queries and views work on an empty lake. Nothing is ever dropped. */
final class TableChanges {
    private final Catalog catalog;
    private final TableShape shape;

    private TableChanges(Catalog catalog, TableShape shape) {
        this.catalog = catalog;
        this.shape = shape;
    }

    static List<Change> of(Catalog catalog, List<DryRun> connectors) {
        Set<TableIdentifier> seen = new HashSet<>();
        List<Change> changes = new ArrayList<>(connectors.stream()
                .flatMap(connector -> connector.tables().stream())
                .filter(shape -> seen.add(shape.name()))
                .flatMap(shape -> new TableChanges(catalog, shape).changes().stream())
                .toList());
        // Settlement writes to a data set's earlier tables too.
        Landings landings = Landings.stored(catalog);
        for (DryRun connector : connectors) {
            connector.tables().stream()
                    .limit(1)
                    .forEach(shape -> Landings.of(connector.config(), landings).keySet().stream()
                            .flatMap(dataset -> landings.tables(dataset).stream())
                            .map(TableIdentifier::parse)
                            .filter(seen::add)
                            .forEach(name -> changes.addAll(new TableChanges(catalog, shape.named(name))
                                    .missingColumns(catalog.loadTable(name)))));
        }
        return changes;
    }

    private List<Change> changes() {
        if (!catalog.tableExists(shape.name())) {
            return List.of(new Change("create table " + shape.name(), this::create));
        }
        Table table = catalog.loadTable(shape.name());
        List<Change> changes = missingColumns(table);
        if (!TableShape.partitioning(table.spec())
                .keySet()
                .equals(TableShape.partitioning(shape.spec()).keySet())) {
            changes.add(change(
                    "partition new data by "
                            + TableShape.partitioning(shape.spec()).keySet() + " instead of "
                            + TableShape.partitioning(table.spec()).keySet(),
                    this::repartition));
        }
        List<String> sortedBy = table.sortOrder().fields().stream()
                .map(field -> table.schema().findColumnName(field.sourceId()))
                .toList();
        if (!shape.sortedBy().isEmpty() && !shape.sortedBy().equals(sortedBy)) {
            changes.add(change("sort by " + shape.sortedBy(), this::sort));
        }
        if (shape.ignoresCase() && table.properties().containsKey(TableProperties.DEFAULT_NAME_MAPPING)) {
            changes.add(change(
                    "remove the name mapping, under which the sink minds letter case",
                    current -> current.updateProperties()
                            .remove(TableProperties.DEFAULT_NAME_MAPPING)
                            .commit()));
        }
        shape.properties().forEach((key, value) -> {
            // The catalog takes the format version out of the properties.
            if (!value.equals(table.properties().get(key)) && !key.equals("format-version")) {
                changes.add(change(
                        "set " + key + "=" + value,
                        current -> current.updateProperties().set(key, value).commit()));
            }
        });
        return changes;
    }

    private List<Change> missingColumns(Table table) {
        List<Change> changes = new ArrayList<>();
        for (NestedField column : shape.schema().columns()) {
            if (table.schema().caseInsensitiveFindField(column.name()) == null) {
                changes.add(change(
                        "add column " + column.name() + " " + column.type(),
                        current -> current.updateSchema()
                                .addColumn(null, column.name(), column.type(), column.doc())
                                .commit()));
            }
        }
        return changes;
    }

    private Change change(String description, Consumer<Table> update) {
        return new Change(
                "table " + shape.name() + ": " + description, () -> update.accept(catalog.loadTable(shape.name())));
    }

    private void create() {
        if (catalog instanceof SupportsNamespaces namespaces
                && !namespaces.namespaceExists(shape.name().namespace())) {
            namespaces.createNamespace(shape.name().namespace());
        }
        SortOrder.Builder order = SortOrder.builderFor(shape.schema());
        shape.sortedBy().forEach(order::asc);
        catalog.buildTable(shape.name(), shape.schema())
                .withPartitionSpec(shape.spec())
                .withSortOrder(order.build())
                .withProperties(shape.properties())
                .create();
    }

    private void repartition(Table table) {
        Map<String, Term> present = TableShape.partitioning(table.spec());
        Map<String, Term> wanted = TableShape.partitioning(shape.spec());
        UpdatePartitionSpec update = table.updateSpec();
        present.keySet().stream()
                .filter(field -> !wanted.containsKey(field))
                .map(present::get)
                .forEach(update::removeField);
        wanted.keySet().stream()
                .filter(field -> !present.containsKey(field))
                .map(wanted::get)
                .forEach(update::addField);
        update.commit();
    }

    private void sort(Table table) {
        ReplaceSortOrder order = table.replaceSortOrder();
        shape.sortedBy().forEach(order::asc);
        order.commit();
    }
}
