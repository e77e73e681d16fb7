package io.bidlake.lake.settle;

import static io.bidlake.schemas.Dataset.CLICKS;
import static io.bidlake.schemas.Dataset.CONVERSIONS;
import static java.util.Objects.requireNonNull;

import io.bidlake.lake.DeletedDays;
import io.bidlake.lake.LockedLake;
import io.bidlake.lake.settle.Pass.Link;
import io.bidlake.rules.Attribution;
import io.bidlake.rules.Billed;
import io.bidlake.rules.Candidates;
import io.bidlake.rules.Causes;
import io.bidlake.rules.Review;
import io.bidlake.rules.RuleBook;
import io.bidlake.schemas.Dataset;
import io.bidlake.schemas.rows.Column;
import io.bidlake.schemas.rows.Row;
import io.bidlake.services.Failure;
import io.bidlake.services.changes.Spans;
import io.bidlake.services.sql.Query;
import java.math.BigDecimal;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/** Makes one plan. Trino finds the rows that a scope affects and gathers their relatives, and the rules judge them. */
final class Planner {
    /** They take about 400 MB. */
    private static final int MOST_PARENTS = 300_000;

    /** Trino hashes a join's ids again for each manifest, though so many of them rule out no file. */
    private static final int MOST_IDS_TO_FILTER_BY = 1_000;

    private static final int MOST_PARTS = 1 << 20;

    private static final Duration ALL_HISTORY = Duration.ofDays(36_500);
    private static final Query TIME = Columns.millis(Column.EVENT_TIMESTAMP);

    private final LockedLake lake;
    private final Journal journal;
    private final RuleBook rules;
    private final Scope scope;
    private final DeletedDays deleted;

    private final String plan;
    private final Map<Dataset, Correction> corrections = new EnumMap<>(Dataset.class);
    private final Spans looseEnds = new Spans();
    private final Map<Instant, BigDecimal> bySettings = new HashMap<>();
    private final Set<String> settings = new TreeSet<>();

    /**
     * What is to change.
     *
     * @param looseEnds the times of further rows that it may affect, once it is applied
     * @param bySettings the dollars that changed settings move, by day
     * @param settings those settings, in words
     */
    record Plan(
            String id,
            List<Correction> corrections,
            Spans looseEnds,
            Map<Instant, BigDecimal> bySettings,
            Set<String> settings) {}

    Planner(LockedLake lake, Journal journal, RuleBook rules, Scope scope, DeletedDays deleted) {
        this.lake = lake;
        this.journal = journal;
        this.rules = rules;
        this.scope = scope;
        this.plan = journal.newPlan();
        this.deleted = deleted;
    }

    Plan plan() {
        for (Pass pass : Pass.values()) {
            lake.status("Settling the " + pass.table().table().replace("db.", ""));
            List<Portion> portions = affected(pass);
            boolean isLarge = portions.stream().mapToLong(Portion::rows).sum() > MOST_IDS_TO_FILTER_BY;
            if (isLarge) {
                lake.sql().execute(Query.of("SET SESSION enable_dynamic_filtering = false"));
            }
            // One search by ids spares each of several portions a search of all that is in reach.
            if (portions.size() > 1) {
                findRelatives(pass, portions);
            }
            for (Portion portion : portions) {
                int parts = portion.parts();
                // A row that shares an id with a new one is affected, so new rows alone have no siblings elsewhere.
                boolean hasSiblings = portions.size() > 1 || !portion.older().isEmpty();
                IntStream.range(0, parts).forEach(part -> review(pass, portion, parts, part, hasSiblings));
            }
            if (isLarge) {
                lake.sql().execute(Query.of("RESET SESSION enable_dynamic_filtering"));
            }
        }
        return new Plan(plan, List.copyOf(corrections.values()), looseEnds, bySettings, settings);
    }

    private List<Portion> affected(Pass pass) {
        Dataset table = pass.table();
        Spans reach = new Spans();
        List<Query> sharesAnId = new ArrayList<>();
        for (Link link : pass.links()) {
            Spans changed = new Spans().addAll(scope.of(link.other()).times());
            Query isChanged = scope.of(link.other()).condition();
            Correction planned = corrections.get(link.other());
            if (planned != null) {
                changed.addAll(planned.times());
                isChanged = Query.of("is_planned OR (:is_new)").with("is_new", isChanged);
            }
            if (!changed.isEmpty()) {
                reach.addAll(
                        changed.widened(after(pass, link), before(pass, link)).wholeHours());
                sharesAnId.add(hasIdOf(link.own(), link.theirs(), asPlanned(link.other()), isChanged));
            }
        }
        return reach.isEmpty() || !pass.mayHaveRows(lake.catalog())
                ? List.of()
                : Portion.of(lake.sql()
                        .query(Query.file("settle/affected")
                                .with("table", Query.table(table.view()))
                                .with("time", TIME)
                                .with("is_new", scope.of(table).condition())
                                .with("shares_an_id", Query.joined("OR", sharesAnId))
                                .with("in_reach", pass.among(reach.condition()))));
    }

    private void findRelatives(Pass pass, List<Portion> portions) {
        Spans times = new Spans();
        Spans older = new Spans();
        portions.forEach(portion -> {
            times.addAll(portion.times());
            older.addAll(portion.older());
        });
        Dataset table = pass.table();
        Query search = Query.file("settle/relatives")
                .with("table", Query.table(table.view()))
                .with("time", TIME)
                .with("is_affected", Query.joined("OR", List.of(scope.of(table).condition(), older.condition())))
                .with(
                        "starts",
                        portions.stream()
                                .map(portion -> portion.times().start().toEpochMilli())
                                .toList());
        for (Link link : pass.links()) {
            lake.sql()
                    .forEachRow(
                            search.with("own", Query.name(link.own().name()))
                                    .with("theirs", Query.name(link.theirs().name()))
                                    .with("others", asPlanned(link.other()))
                                    .with("in_reach", reach(pass, link, times).condition()),
                            // A row that has landed since may come before the first portion.
                            row -> portions.get(Math.max(0, ((Number) requireNonNull(row.get(0))).intValue() - 1))
                                    .relatives()
                                    .add(Portion.time(row.get(1)), Portion.time(row.get(2))));
        }
    }

    /** Takes the portion's rows whose offsets leave that remainder, in halves if they have too many parents. */
    private void review(Pass pass, Portion portion, long parts, long remainder, boolean hasSiblings) {
        if (!tryReview(pass, portion, parts, remainder, hasSiblings || parts > 1)) {
            review(pass, portion, 2 * parts, remainder, true);
            review(pass, portion, 2 * parts, remainder + parts, true);
        }
    }

    private boolean tryReview(Pass pass, Portion portion, long parts, long remainder, boolean hasSiblings) {
        Dataset table = pass.table();
        Query part = Query.of(parts == 1 ? ":all" : ":all AND :spread % :parts = :remainder")
                // An order's refunds are judged together.
                .with("spread", Query.of(pass == Pass.OF_REFUNDS ? "crc32(to_utf8(refund_of))" : "source_offset"))
                .with("all", pass.among(portion.condition(scope.of(table))))
                .with("parts", parts)
                .with("remainder", remainder);
        Link sameId = new Link(Billed.of(table).id(), table);
        Review review = new Review(
                rules, Voids.standings(lake.catalog(), table, reach(pass, sameId, portion.times()), deleted.of(table)));
        gather(table, Query.table(table.view()), part, review::add);
        for (Dataset other : pass.links().stream().map(Link::other).distinct().toList()) {
            if ((other != table || pass == Pass.OF_REFUNDS) && review.needs(other)) {
                gather(other, asPlanned(other), isRelative(pass, other, portion, part), parent -> {
                    if (review.parents() < MOST_PARENTS) {
                        review.addParent(parent);
                    }
                });
            }
        }
        if (review.parents() >= MOST_PARENTS) {
            if (parts > MOST_PARTS) {
                throw new Failure(
                        "An event of " + table.table() + " has too many possible parents; shorten join_window.");
            }
            return false;
        }
        if (hasSiblings) {
            Query isSibling = Query.of(":is_relative AND NOT (:part)")
                    .with("is_relative", isRelative(pass, table, portion, part))
                    .with("part", part);
            gather(table, asPlanned(table), isSibling, review::addSibling);
        }
        Review.Outcome outcome = review.judge(sight(table));
        journal.add(plan, outcome.changes());
        for (Review.Change change : outcome.changes()) {
            corrections.computeIfAbsent(table, Correction::new).add(change);
            Causes.settingBehind(change, rules).ifPresent(setting -> {
                settings.add(setting);
                bySettings.merge(Correction.dayOf(change), Correction.sizeOf(change), BigDecimal::add);
            });
        }
        outcome.looseEnds().stream().map(Instant::ofEpochMilli).forEach(time -> looseEnds.add(time, time));
        return true;
    }

    private Review.Sight sight(Dataset table) {
        Spans gone = deleted.of(table);
        return new Review.Sight(
                !scope.isSweep()
                        ? Long.MAX_VALUE
                        : gone.isEmpty()
                                ? Long.MIN_VALUE
                                : gone.end().plus(rules.policy().joinWindow()).toEpochMilli(),
                searchesHistory(table) && gone.isEmpty());
    }

    private Query isRelative(Pass pass, Dataset other, Portion portion, Query part) {
        List<Link> ties =
                pass.links().stream().filter(link -> link.other() == other).toList();
        Query view = Query.table(pass.table().view());
        Spans times = new Spans().addAll(portion.relatives());
        if (times.isEmpty()) {
            ties.forEach(link -> times.addAll(reach(pass, link, portion.times())));
        }
        return Query.of("(:in_reach) AND (:shares_an_id)")
                .with("in_reach", times.condition())
                .with(
                        "shares_an_id",
                        Query.joined(
                                "OR",
                                ties.stream()
                                        .map(link -> hasIdOf(link.theirs(), link.own(), view, part))
                                        .toList()));
    }

    private void gather(Dataset dataset, Query table, Query condition, Consumer<Row> reader) {
        Columns columns = new Columns(dataset);
        lake.sql()
                .forEachRow(
                        Query.of("SELECT :columns FROM :table WHERE :condition")
                                .with("columns", columns.selected())
                                .with("table", table)
                                .with("condition", condition),
                        values -> reader.accept(columns.row(values)));
    }

    private static Query hasIdOf(Column column, Column source, Query table, Query condition) {
        return Query.of(":column IN (SELECT :source FROM :table WHERE :condition)")
                .with("column", Query.name(column.name()))
                .with("source", Query.name(source.name()))
                .with("table", table)
                .with("condition", condition);
    }

    private Query asPlanned(Dataset dataset) {
        Columns columns = new Columns(dataset);
        return !corrections.containsKey(dataset)
                ? Query.table(dataset.view())
                : Query.file("settle/as-planned")
                        .with("table", Query.table(dataset.view()))
                        .with("table_name", dataset.table())
                        .with("plan", plan)
                        .with("columns", Query.names(columns.used()))
                        .with("planned_values", columns.plannedValues());
    }

    /** Where the relatives of the rows of those times may be. Crowds are counted by whole hours. */
    private Spans reach(Pass pass, Link link, Spans times) {
        return times.widened(before(pass, link), after(pass, link)).wholeHours();
    }

    /** The terms' longer attribution windows are left to the sweep. */
    private Duration before(Pass pass, Link link) {
        Duration attribution = scope.isSweep() ? rules.longestAttribution() : rules.attributionReach();
        return pass.table() == CONVERSIONS && link.other() == CLICKS ? attribution : window(pass, link);
    }

    private Duration after(Pass pass, Link link) {
        return pass.table() == CONVERSIONS && link.other() == CLICKS ? Attribution.CLOCK_SKEW : window(pass, link);
    }

    /** Conversions are few, so they look one step further than the others. */
    private boolean searchesHistory(Dataset table) {
        return scope.reach() == Scope.Reach.HISTORY || (scope.isSweep() && table == CONVERSIONS);
    }

    private Duration window(Pass pass, Link link) {
        if ((link.own() == Billed.of(pass.table()).id() || pass == Pass.OF_REFUNDS) && searchesHistory(pass.table())) {
            return ALL_HISTORY;
        }
        Duration whole = rules.policy().joinWindow();
        return scope.isSweep() || pass.table() == CONVERSIONS
                ? whole
                : Collections.min(List.of(whole, Candidates.NEAR));
    }
}
