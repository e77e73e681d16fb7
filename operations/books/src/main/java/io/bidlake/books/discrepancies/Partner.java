package io.bidlake.books.discrepancies;

import io.bidlake.schemas.rows.Column;

/** Whose impressions are compared: those that have the id in that column. */
public record Partner(Column column, String id) {
    @Override
    public String toString() {
        return column.name().replace("_id", "") + " " + id;
    }
}
