package io.bidlake.lake.settle;

import io.bidlake.lake.FactTable;
import io.bidlake.services.Failure;
import io.bidlake.services.sql.Query;
import io.bidlake.services.sql.Sql;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * Events that a user takes off the bill, or puts back. They are kept apart from the facts, so that they outlast a repair.
 *
 * @param advertiser whose events they are, where several advertisers use one id
 */
public record Voids(
        FactTable table, List<String> ids, @Nullable String advertiser, String note, boolean undo) {
    static final String TABLE = "db.voids";

    /** Records all of them or, with a cause, none. */
    String record(Sql sql) {
        Query targets = Query.file("settle/void-targets")
                .with("table", Query.table(table.dataset().view()))
                .with("id", Query.name(table.id()))
                .with("ids", ids)
                .with("advertiser", advertiser);
        Map<String, Set<String>> advertisersById = new HashMap<>();
        sql.forEachRow(
                targets,
                row -> advertisersById
                        .computeIfAbsent(String.valueOf(row.get(0)), unused -> new TreeSet<>())
                        .add(String.valueOf(row.get(1))));
        for (String id : ids) {
            Set<String> advertisers = advertisersById.get(id);
            if (advertisers == null) {
                throw new Failure(table.dataset().table() + " has no " + table.id() + " " + id
                        + (advertiser == null ? "" : " of " + advertiser) + ". Nothing was changed.");
            } else if (advertisers.size() > 1) {
                throw new Failure(id + " is an id of the advertisers " + advertisers
                        + "; name one with --advertiser. Nothing was changed.");
            }
        }
        long count = sql.execute(Query.file("settle/void")
                .with("targets", targets)
                .with("table_name", table.dataset().table())
                .with("is_void", !undo)
                .with("note", note));
        return (undo ? "Took back the void of " : "Voided ") + count + (count == 1 ? " event." : " events.");
    }
}
