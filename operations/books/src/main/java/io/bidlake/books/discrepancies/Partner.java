package io.bidlake.books.discrepancies;

import io.bidlake.schemas.rows.Column;
import io.bidlake.services.Failure;
import java.util.Set;

/** Whose impressions are compared: those that have the id in that column. */
public record Partner(Column column, String id) {
    /** Whether a file with those values in that column has other parties' lines too. A lone value is its name for the partner. */
    boolean isOneOfSeveral(Set<String> values) {
        if (values.size() > 1 && !values.contains(id)) {
            throw new Failure("The file has several values of " + column + ", and " + id + " is none of them.");
        }
        return values.size() > 1;
    }

    @Override
    public String toString() {
        return column.name().replace("_id", "") + " " + id;
    }
}
