package io.bidlake.rules;

import io.bidlake.rules.Repeats.Mark;
import io.bidlake.schemas.Dataset;
import io.bidlake.schemas.TrackingType;
import io.bidlake.schemas.rows.Column;
import io.bidlake.schemas.rows.OwnColumns;
import io.bidlake.schemas.rows.Refund;
import io.bidlake.schemas.rows.Repair;
import io.bidlake.schemas.rows.Row;
import io.bidlake.settings.Unbillable;
import java.math.BigDecimal;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Works out what some stored rows of one table should be, from all the stored events that they share an id with. */
public final class Review {
    /** A row as it is, and as it should be. */
    public record Change(Row before, Row after) {}

    /** The loose ends are the times of rows that were not reviewed, and that the changes may affect. */
    public record Outcome(List<Change> changes, List<Long> looseEnds) {}

    /**
     * How much of the table was searched. Where the first of some repeats may be out of sight, the others stay repeats.
     *
     * @param siblingsCompleteSince from this time on, all that could bill for the same as a row was seen
     * @param hasAllIds whether every event that the table ever had under those ids was seen
     */
    public record Sight(long siblingsCompleteSince, boolean hasAllIds) {}

    private final RuleBook rules;
    private final Function<Row, Standing> standings;
    private final Map<RowKey, Row> rows = new HashMap<>();
    private final Set<RowKey> copied = new HashSet<>();
    private final Set<String> namedImpressions = new HashSet<>();
    private final Candidates candidates = new Candidates();
    private final Orders orders = new Orders();
    private @Nullable List<Change> joined;
    private final Siblings siblings;

    public Review(RuleBook rules, Function<Row, Standing> standings) {
        this.standings = standings;
        this.rules = rules;
        this.siblings = new Siblings(rules.policy().joinWindow());
    }

    public void add(Row stored) {
        if (!isWhole(stored)) {
            return;
        }
        Optional.ofNullable(stored.text(Column.IMPRESSION_ID)).ifPresent(namedImpressions::add);
        if (rows.put(RowKey.of(stored), stored) != null) {
            copied.add(RowKey.of(stored));
        }
    }

    /** False if no row under review can have a parent in that data set. */
    public boolean needs(Dataset parents) {
        return rows.values().stream().anyMatch(row -> switch (parents) {
            case BID_REQUESTS -> OwnColumns.gave(row, Column.REQUEST_ID);
            case BID_RESPONSES ->
                !AuctionMatch.followsImpression(row) || row.hasWarning(Repair.ASSUMED, Column.IMPRESSION_ID);
            default -> true;
        });
    }

    /** Those of refunds are conversions: their orders, as those will be, and the orders' other refunds. */
    public void addParent(Row parent) {
        if (parent.dataset() == Dataset.CONVERSIONS) {
            orders.add(parent);
        } else {
            candidates.add(parent, namedImpressions);
        }
    }

    /** How many it holds in memory. */
    public int parents() {
        return candidates.size() + orders.size();
    }

    /** A row of the same table that is not under review. These come after all rows and parents. */
    public void addSibling(Row sibling) {
        if (isWhole(sibling) && !joined().isEmpty()) {
            siblings.offer(markOf(sibling));
        }
    }

    /** A row that a connector has stripped of these would be billed anew. */
    private static boolean isWhole(Row row) {
        Billed kind = Billed.of(row.dataset());
        boolean isPriced = row.get(kind.dollars()) != null;
        return List.of(
                                kind.id(),
                                Column.RECEIVED_AT,
                                Column.SOURCE_PARTITION,
                                Column.SOURCE_OFFSET,
                                Column.IS_TEST,
                                Column.WARNINGS)
                        .stream()
                        .allMatch(column -> row.get(column) != null)
                && isPriced == (row.get(Column.USD_RATE) != null)
                && (!isPriced || row.get(kind.amount()) != null);
    }

    public Outcome judge(Sight sight) {
        List<Mark> marks = joined().stream()
                .map(row -> markOf(row.after()).marked(markOf(row.before()).isResent()))
                .toList();
        List<Mark> others = siblings.all();
        Repeats repeats = new Repeats(marks, others, rules.policy());
        if (!sight.hasAllIds()) {
            // A conversion that has found its owner since may have been taken for another's, which a sweep can tell.
            joined().stream()
                    .filter(row -> sight.siblingsCompleteSince() == Long.MAX_VALUE
                            || markOf(row.before())
                                    .owners()
                                    .equals(markOf(row.after()).owners()))
                    .forEach(row -> repeats.keepResent(markOf(row.before())));
        }
        Set<RowKey> repeated = repeats.repeated();
        for (Change change : joined()) {
            Row row = change.after();
            RowKey key = RowKey.of(row);
            Column id = Billed.of(row.dataset()).id();
            boolean mayLackSiblings = row.eventTime() < sight.siblingsCompleteSince();
            Set<Unbillable> found = EnumSet.noneOf(Unbillable.class);
            if (repeats.isResent(key)) {
                row.warn(Repair.RESENT, id);
                found.add(Unbillable.REPEATED);
            }
            boolean wasRepeated =
                    Unbillable.REPEATED.name().equals(change.before().get(Column.UNBILLABLE_REASON));
            if ((repeated.contains(key) || (mayLackSiblings && wasRepeated))
                    && (TrackingType.isOfImpression(row)
                            || rules.policy().reasons().contains(Unbillable.REPEATED))) {
                found.add(Unbillable.REPEATED);
            }
            Standing standing = standings.apply(row);
            if (standing == Standing.VOIDED || standing == Standing.HELD) {
                found.add(standing == Standing.HELD ? Unbillable.HELD : Unbillable.VOIDED);
            }
            if (Refund.is(row) && orders.isOfVoidedOrder(row, change.before(), standing)) {
                found.add(Unbillable.VOIDED);
            }
            Billability.judge(row, rules.policy().reasons(), found);
        }
        List<Row> refunds =
                joined().stream().map(Change::after).filter(Refund::is).toList();
        refunds.forEach(orders::add);
        refunds.forEach(orders::credit);
        // Copies of a row wait for reconciliation, as nothing tells them apart.
        List<Change> changes = joined().stream()
                .filter(change ->
                        !copied.contains(RowKey.of(change.after())) && differ(change.before(), change.after()))
                .toList();
        return new Outcome(changes, looseEnds(changes, others));
    }

    private List<Change> joined() {
        if (joined == null) {
            joined = rows.values().stream()
                    .map(stored -> new Change(stored, joinAndPrice(stored)))
                    .toList();
            joined.forEach(row -> {
                siblings.expect(markOf(row.before()));
                siblings.expect(markOf(row.after()));
            });
        }
        return joined;
    }

    private Row joinAndPrice(Row stored) {
        Row row = Rejoin.of(stored, candidates, orders, rules);
        Pricing.price(row, rules.knownRates(), rules.policy().defaultCurrency(), stored);
        return row;
    }

    private Mark markOf(Row row) {
        return Mark.of(row, rules.policy(), standings.apply(row));
    }

    private List<Long> looseEnds(List<Change> changes, List<Mark> others) {
        Set<Object> touched = new HashSet<>();
        for (Change change : changes) {
            List<Mark> both = List.of(markOf(change.before()), markOf(change.after()));
            if (!both.get(0).equals(both.get(1))) {
                both.forEach(mark -> {
                    touched.add(mark.id());
                    touched.add(mark.occasion());
                });
            }
        }
        touched.remove(null);
        return others.stream()
                .filter(other -> touched.contains(other.id()) || touched.contains(other.occasion()))
                .map(Mark::time)
                .toList();
    }

    /** Neither the order of warnings nor a decimal's trailing zeros count. */
    private static boolean differ(Row one, Row other) {
        for (int column = 0; column < one.size(); column++) {
            Object value = one.get(column);
            Object otherValue = other.get(column);
            boolean isSame = Objects.equals(value, otherValue)
                    || (value instanceof BigDecimal number
                            && otherValue instanceof BigDecimal otherNumber
                            && number.compareTo(otherNumber) == 0)
                    || (value instanceof List<?> list
                            && otherValue instanceof List<?> otherList
                            && Set.copyOf(list).equals(Set.copyOf(otherList)));
            if (!isSame) {
                return true;
            }
        }
        return false;
    }
}
