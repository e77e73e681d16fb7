package io.bidlake.services.landing;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.bidlake.schemas.Dataset;
import io.bidlake.services.Deployment;
import io.bidlake.services.Notes;
import io.bidlake.services.sql.Query;
import io.bidlake.services.sql.Sql;
import java.util.Arrays;
import java.util.List;
import java.util.UUID;
import org.apache.iceberg.Schema;
import org.apache.iceberg.Table;
import org.apache.iceberg.avro.AvroSchemaUtil;
import org.apache.iceberg.catalog.Catalog;
import org.apache.iceberg.catalog.SupportsNamespaces;
import org.apache.iceberg.catalog.TableIdentifier;
import org.apache.iceberg.catalog.ViewCatalog;
import org.apache.iceberg.exceptions.NoSuchViewException;
import org.apache.iceberg.types.Type;
import org.apache.iceberg.types.TypeUtil;
import org.apache.iceberg.types.Types;
import org.apache.iceberg.util.SnapshotUtil;
import org.jspecify.annotations.Nullable;

/**
 * A view for each data set, of all its tables. It has only the shipped columns, since Trino refuses a view once a column
 * that it names has evolved.
 */
public final class DatasetViews {
    private DatasetViews() {}

    /** The data sets whose views are missing, or no longer fit their tables. */
    public static List<Dataset> stale(Catalog catalog, Landings landings) {
        return Arrays.stream(Dataset.values())
                .filter(dataset ->
                        !comment(select(dataset, landings)).equals(presentComment(catalog, landings, dataset)))
                .toList();
    }

    static void define(Deployment deployment, Landings landings) {
        for (Dataset dataset : stale(deployment.catalog(), landings)) {
            if (!((SupportsNamespaces) deployment.catalog())
                    .namespaceExists(TableIdentifier.parse(dataset.view()).namespace())) {
                continue;
            }

            Query select = select(dataset, landings);
            try (Sql sql = new Sql(deployment)) {
                sql.execute(Query.of("CREATE OR REPLACE VIEW :view COMMENT :comment SECURITY INVOKER AS :select")
                        .with("view", Query.table(dataset.view()))
                        .with("comment", comment(select))
                        .with("select", select));
            }
            if (!(deployment.catalog() instanceof ViewCatalog)) {
                landings.notes().set(note(dataset), comment(select));
            }
        }
    }

    private static String comment(Query select) {
        return "The rows of all the data set's tables. Kept by bidlake, as "
                + UUID.nameUUIDFromBytes(select.text().getBytes(UTF_8));
    }

    /** In Glue, Trino keeps views in a form of its own. */
    private static @Nullable String presentComment(Catalog catalog, Landings landings, Dataset dataset) {
        if (!(catalog instanceof ViewCatalog views)) {
            return landings.notes().get(note(dataset)).orElse(null);
        }
        try {
            return views.loadView(TableIdentifier.parse(dataset.view()))
                    .properties()
                    .get("comment");
        } catch (NoSuchViewException e) {
            return null;
        }
    }

    private static Notes.Key<String> note(Dataset dataset) {
        return new Notes.Key<>("bidlake.view." + dataset.connector(), String.class);
    }

    /** The rows that met the condition in a snapshot of one of the data set's tables, with the columns of its view. */
    public static Query asOf(Dataset dataset, String name, Table table, long snapshotId, Query condition) {
        return Query.of("SELECT :columns FROM :table FOR VERSION AS OF :snapshot WHERE :condition")
                .with("columns", columns(dataset, SnapshotUtil.schemaFor(table, snapshotId)))
                .with("table", Query.table(name))
                .with("snapshot", snapshotId)
                .with("condition", condition);
    }

    public static Query withoutRows(Dataset dataset) {
        return Query.of("SELECT :columns WHERE false").with("columns", columns(dataset, new Schema()));
    }

    private static Query select(Dataset dataset, Landings landings) {
        List<Query> parts = landings.tables(dataset).stream()
                .map(table -> Query.of("SELECT :columns, CAST(:name AS varchar) AS stored_in FROM :table")
                        .with("columns", columns(dataset, landings.load(table).schema()))
                        .with("name", table)
                        .with("table", Query.table(table)))
                .toList();
        return parts.isEmpty()
                ? Query.of("SELECT :columns, CAST(NULL AS varchar) AS stored_in WHERE false")
                        .with("columns", columns(dataset, new Schema()))
                : Query.joined("UNION ALL", parts);
    }

    /** Null where the table lacks one, or has something else under its name. */
    private static List<Query> columns(Dataset dataset, Schema table) {
        return AvroSchemaUtil.toIceberg(dataset.schema()).columns().stream()
                .map(column -> {
                    Types.NestedField stored = table.caseInsensitiveFindField(column.name());
                    return Query.of(
                                    stored != null && fits(stored.type(), column.type())
                                            ? ":column"
                                            : "CAST(NULL AS " + inTrino(column.type()) + ") AS :column")
                            .with("column", Query.name(column.name()));
                })
                .toList();
    }

    public static boolean fits(Type stored, Type shipped) {
        return stored.typeId() == shipped.typeId()
                || (stored.isPrimitiveType() && TypeUtil.isPromotionAllowed(shipped, stored.asPrimitiveType()));
    }

    public static String inTrino(Type type) {
        return switch (type.typeId()) {
            case STRING -> "varchar";
            case LONG -> "bigint";
            case FLOAT -> "real";
            case BINARY -> "varbinary";
            case TIMESTAMP -> "timestamp(6) with time zone";
            case LIST -> "array(" + inTrino(type.asListType().elementType()) + ")";
            default -> type.toString();
        };
    }
}
