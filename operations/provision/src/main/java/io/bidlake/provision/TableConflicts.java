package io.bidlake.provision;

import io.bidlake.provision.connector.TableShape;
import java.util.ArrayList;
import java.util.List;
import java.util.TreeMap;
import org.apache.iceberg.Schema;
import org.apache.iceberg.catalog.Catalog;
import org.apache.iceberg.types.Type;
import org.apache.iceberg.types.TypeUtil;
import org.apache.iceberg.types.Types.NestedField;

/** Where an existing table cannot take a connector's records: the sink would die, or convert values wrongly. */
final class TableConflicts {
    private TableConflicts() {}

    static List<String> of(Catalog catalog, TableShape shape) {
        if (!catalog.tableExists(shape.name())) {
            return List.of();
        }
        Schema table = catalog.loadTable(shape.name()).schema();
        List<String> conflicts = new ArrayList<>();
        new TreeMap<>(TypeUtil.indexNameById(shape.schema().asStruct())).forEach((id, path) -> {
            NestedField column = table.findField(path);
            Type sent = shape.schema().findType(id);
            if (column != null && !fits(sent, column.type())) {
                conflicts.add("column " + path + " of " + shape.name() + " is " + column.type()
                        + ", and the connector would write " + sent
                        + "; give the field another name or use a new table");
            }
        });
        table.columns().stream()
                .filter(column -> column.isRequired() && shape.schema().findField(column.name()) == null)
                .forEach(column -> conflicts.add("column " + column.name() + " of " + shape.name()
                        + " is required, and the connector's records lack it"));
        return conflicts;
    }

    /** The sink widens a column, or the value, and writes a time with or without its zone. */
    private static boolean fits(Type sent, Type column) {
        if (sent.isNestedType() || column.isNestedType() || sent.typeId() == Type.TypeID.TIMESTAMP) {
            return sent.typeId() == column.typeId();
        }
        return TypeUtil.isPromotionAllowed(sent, column.asPrimitiveType())
                || TypeUtil.isPromotionAllowed(column, sent.asPrimitiveType());
    }
}
