package io.bidlake.rules;

import io.bidlake.schemas.rows.Column;
import io.bidlake.schemas.rows.OwnColumns;
import io.bidlake.schemas.rows.Row;
import java.util.List;
import java.util.Objects;
import java.util.Set;

/** The events under the id that a child names, and those of them that fit it best. */
public record Parents(List<Facts> candidates, List<Facts> kept) {
    public static Parents only(Facts parent) {
        return new Parents(List.of(parent), List.of(parent));
    }

    public boolean wereFound() {
        return !kept.isEmpty();
    }

    /** Fills the child's gaps with what all that were kept share. */
    public void passTo(Row child) {
        for (Column column : Column.inheritedIn(child.dataset())) {
            if (child.get(column) == null && !Restrictions.isFlag(column) && !OwnColumns.gave(child, column)) {
                child.set(column, Facts.shared(kept, column));
            }
        }
        passRestrictionsTo(child);
    }

    /** If none fits, any might still be the parent, so all of them restrict. */
    public void passRestrictionsTo(Row child) {
        Restrictions.pass(wereFound() ? kept : candidates, child);
    }

    boolean differBeyond(Set<Column> ignored) {
        if (kept.stream().anyMatch(Facts::isSummary)) {
            return true;
        }
        return kept.size() > 1
                && Facts.INHERITED.stream()
                        .filter(column -> !ignored.contains(column) && !Restrictions.isFlag(column))
                        .anyMatch(column -> kept.stream()
                                .anyMatch(parent -> !Objects.equals(
                                        parent.get(column), kept.get(0).get(column))));
    }
}
