package io.bidlake.rules;

import io.bidlake.schemas.Dataset;
import io.bidlake.schemas.rows.Column;
import io.bidlake.schemas.rows.OwnColumns;
import io.bidlake.schemas.rows.Row;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;

/** What a child says of its parents, and how well a candidate fits that. */
public final class Claims {
    private final Row child;
    private final List<Column> binding = new ArrayList<>();

    public Claims(Row child) {
        this.child = child;
        for (Column column : Column.inheritedIn(child.dataset())) {
            if (column.isBinding() && OwnColumns.gave(child, column)) {
                binding.add(column);
            }
        }
    }

    /** Of those that the child admits, the ones with the fewest differences, and of these with the fewest gaps. */
    public Parents choose(List<Facts> candidates) {
        List<Facts> admitted = candidates.stream().filter(this::admits).toList();
        if (admitted.size() < 2) {
            return new Parents(candidates, admitted);
        }
        // Masking would remove the user's id, and settlement could not make the same choice.
        boolean comparesUsers = !Restrictions.isRestricted(child::is)
                && admitted.stream().noneMatch(parent -> Restrictions.isRestricted(parent::is));
        Comparator<Facts> byFit = Comparator.<Facts>comparingInt(parent -> differences(parent, comparesUsers))
                .thenComparingInt(this::gaps);
        // A summary may hide the best fit, so it neither beats another nor is beaten.
        Optional<Facts> best =
                admitted.stream().filter(parent -> !parent.isSummary()).min(byFit);
        return new Parents(
                candidates,
                admitted.stream()
                        .filter(parent -> parent.isSummary() || byFit.compare(parent, best.orElseThrow()) == 0)
                        .toList());
    }

    /** Whether it contradicts none of the binding columns that the child gave itself. */
    public boolean admits(Facts parent) {
        for (Column column : binding) {
            if (differs(parent, column)) {
                return false;
            }
        }
        return true;
    }

    /** How many of those it does not confirm. */
    public int gaps(Facts parent) {
        int gaps = 0;
        for (Column column : binding) {
            gaps += parent.get(column) == null ? 1 : 0;
        }
        return gaps;
    }

    private int differences(Facts parent, boolean comparesUsers) {
        int differences = 0;
        for (Column column : Column.inheritedIn(child.dataset())) {
            boolean counts = column == Column.USER_ID ? comparesUsers : !Restrictions.isFlag(column);
            differences += counts && differs(parent, column) ? 1 : 0;
        }
        return differences;
    }

    boolean differs(Facts parent, Column column) {
        Object own = child.get(column);
        Object theirs = parent.get(column);
        if (own == null || theirs == null || own.equals(theirs)) {
            return false;
        }
        // A bid that names no advertiser has its domain there, which says nothing against an id that is no domain.
        boolean isOnlyAFallback = column == Column.ADVERTISER_ID
                && child.dataset() != Dataset.CONVERSIONS
                && theirs.equals(parent.get(Column.AD_DOMAIN))
                && !own.toString().contains(".");
        return !isOnlyAFallback;
    }
}
