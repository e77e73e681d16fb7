package io.bidlake.lake.sums;

import io.bidlake.lake.LockedLake;
import io.bidlake.lake.Slices;
import io.bidlake.lake.TimeRange;
import io.bidlake.schemas.Dataset;
import io.bidlake.services.Failure;
import io.bidlake.services.changes.Changes;
import io.bidlake.services.changes.Changes.Change;
import io.bidlake.services.changes.CutOffs;
import io.bidlake.services.changes.Spans;
import io.bidlake.services.landing.Landings;
import io.bidlake.services.sql.Query;
import io.bidlake.services.sql.Sql;
import io.bidlake.services.sums.Summed;
import io.bidlake.services.sums.TrafficCounts;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Collections;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.apache.iceberg.TableProperties;

/**
 * Keeps the sums of the supply side and the counts of the traffic, by summing again each hour whose facts have changed.
 * Hours whose facts retention has deleted stay as they are.
 */
public record Summing(LockedLake lake) {
    /** How far outside its own hour a bid looks for its request. */
    private static final Duration MARGIN = Duration.ofMinutes(10);

    /** New rows in a round. */
    private static final long BUSY_ROWS = 50_000;

    private static final List<String> SUPPLY_COLUMNS = List.of(
            "hour",
            "publisher_id",
            "site_domain",
            "app_bundle",
            "country",
            "media_type",
            "bidder_id",
            "deal_id",
            "offered_media_types",
            "offered_deal_ids",
            "offered_imps",
            "bids",
            "impressions",
            "unpriced",
            "spend_usd",
            "billable_spend_usd",
            "billable_impressions");
    private static final List<String> TRAFFIC_COLUMNS =
            List.of("hour", "table_name", "minute", "source_topic", "outcome", "events", "messages", "late");

    /** After a settlement. A failure is only reported, since the bill is settled all the same. */
    public List<String> runOrReport() {
        try {
            run(false);
            return List.of();
        } catch (Failure e) {
            return List.of("The supply side was not summed: " + e.getMessage());
        }
    }

    /**
     * A busy hour would be summed again in every round. So if it may wait, and much is new, it only notes what has changed
     * until the next hour begins, and gives false.
     */
    public boolean run(boolean mayWait) {
        lake.status("Summing the supply side");
        Summed last = Summed.read(lake.catalog())
                .filter(unused ->
                        lake.deployment().table(Summed.SUPPLY_TABLE).schema().findField("billable_impressions") != null)
                .orElseGet(this::start);
        String until = lake.catchUp(Duration.ZERO)
                .landedUntil()
                .map(landed -> landed.truncatedTo(ChronoUnit.SECONDS).toString())
                .orElse(last.until());
        Landings landings = Landings.stored(lake.catalog());
        CutOffs cutOffs = new CutOffs(lake.catalog());
        Map<String, Map<String, Long>> cursors = new TreeMap<>();
        Slices supply = new Slices();
        Slices traffic = new Slices();
        Map<Dataset, Spans> changed = new EnumMap<>(Dataset.class);
        long newRows = 0;
        for (Dataset dataset : TrafficCounts.DATASETS) {
            Optional<Changes> known = last.changes(landings, dataset);
            Changes changes = known.orElseGet(
                    () -> new Changes(landings.loadAll(dataset), TrafficCounts.timeColumn(dataset), Map.of()));
            cursors.put(dataset.table(), changes.cursor());
            newRows += changes.all().stream().mapToLong(Change::rows).sum();
            Duration margin = dataset == Dataset.BID_REQUESTS ? MARGIN : Duration.ZERO;
            Stream.concat(changes.all().stream(), known.isEmpty() ? countedDays(dataset) : byDay(last.putOff(dataset)))
                    .filter(change -> !change.last().isBefore(cutOffs.of(dataset)))
                    .forEach(change -> {
                        traffic.add(change.first(), change.last(), change.rows());
                        changed.computeIfAbsent(dataset, unused -> new Spans()).add(change.first(), change.last());
                        if (!List.of(Dataset.NO_BIDS, Dataset.TRACKING_EVENTS, Dataset.REJECTED_EVENTS)
                                .contains(dataset)) {
                            supply.add(
                                    change.first().minus(margin), change.last().plus(margin), change.rows());
                        }
                    });
        }
        if (mayWait && newRows > BUSY_ROWS && isOfThisHour(last)) {
            Map<String, Map<Long, Long>> putOff = new TreeMap<>();
            changed.forEach((dataset, times) -> putOff.put(dataset.table(), times.toMillis()));
            lake.note(Summed.NOTE, new Summed(last.until(), cursors, putOff, null));
            return false;
        }
        supply.all().forEach(times -> sumSupply(hours(times, cutOffs.completeSince())));
        traffic.all().forEach(times -> countTraffic(times, changed, cutOffs));
        lake.note(Summed.NOTE, new Summed(until, cursors, null, null));
        return true;
    }

    private boolean isOfThisHour(Summed last) {
        return last.until() != null
                && !Instant.parse(last.until()).isBefore(lake.now().truncatedTo(ChronoUnit.HOURS));
    }

    /** Their rows are not known any more, so each day is a slice of its own. */
    private static Stream<Change> byDay(Spans putOff) {
        Stream.Builder<Change> changes = Stream.builder();
        putOff.days()
                .mapToObj(day -> Instant.EPOCH.plus(Duration.ofDays(day)))
                .forEach(day -> putOff.within(day, day.plus(Duration.ofDays(1)))
                        .forEach((first, last) -> changes.add(
                                new Change(first, last, Slices.ROWS_PER_SLICE, Instant.EPOCH, false, true))));
        return changes.build();
    }

    private Summed start() {
        Summed nothing = new Summed(null, Map.of(), null, null);
        // First, so that a table which is made anew is never taken for a full one.
        lake.note(Summed.NOTE, nothing);
        lake.sql().execute(Query.file("sums/create-supply"));
        // An earlier release has made the table without it.
        lake.sql()
                .execute(Query.of("ALTER TABLE db.supply_hours ADD COLUMN IF NOT EXISTS billable_impressions bigint"));
        lake.sql().execute(Query.file("sums/create-traffic"));
        for (String table : Summed.TABLES) {
            lake.deployment()
                    .table(table)
                    .updateProperties()
                    .set(TableProperties.METADATA_DELETE_AFTER_COMMIT_ENABLED, "true")
                    .set(TableProperties.METADATA_PREVIOUS_VERSIONS_MAX, "10")
                    .commit();
        }
        return nothing;
    }

    private Stream<Change> countedDays(Dataset dataset) {
        return lake
                .sql()
                .query(Query.of(
                                "SELECT DISTINCT to_iso8601(date_trunc('day', hour)) FROM :table WHERE table_name = :name")
                        .with("table", Query.table(Summed.TRAFFIC_TABLE))
                        .with("name", dataset.table()))
                .stream()
                .map(row -> Change.removalFrom(Sql.time(row.get(0))));
    }

    private static Spans hours(Spans times, Instant cutOff) {
        return times.wholeHours().within(cutOff, TimeRange.ALL.end());
    }

    private void sumSupply(Spans hours) {
        if (!hours.isEmpty()) {
            replace(
                    Summed.SUPPLY_TABLE,
                    SUPPLY_COLUMNS,
                    hours.condition(Query.name("stored", "hour")),
                    Query.file("sums/supply")
                            .with("in_hours", hours.condition())
                            .with("near_hours", hours.widened(MARGIN, MARGIN).condition())
                            .with(
                                    "converting_hours",
                                    hoursOfClicksBehindCosts(hours).condition())
                            .with("margin", MARGIN.toMinutes()));
        }
    }

    private Spans hoursOfClicksBehindCosts(Spans conversions) {
        Spans clicks = new Spans();
        Query hours = Query.of("SELECT DISTINCT to_iso8601(date_trunc('hour', click_timestamp)) FROM db.all_conversions"
                + " WHERE (:in_hours) AND spend_usd <> 0 AND click_timestamp IS NOT NULL");
        lake.sql()
                .forEachRow(
                        hours.with("in_hours", conversions.condition()),
                        row -> clicks.add(Sql.time(row.get(0)), Sql.time(row.get(0))));
        return clicks.wholeHours();
    }

    /** Of the slice's days, counts each data set only in the hours in which its own rows have changed. */
    private void countTraffic(Spans slice, Map<Dataset, Spans> changed, CutOffs cutOffs) {
        Map<Dataset, Spans> hours = new EnumMap<>(Dataset.class);
        changed.forEach((dataset, times) -> {
            Spans inSlice = new Spans();
            slice.days()
                    .mapToObj(day -> Instant.EPOCH.plus(Duration.ofDays(day)))
                    .forEach(day -> inSlice.addAll(times.within(day, day.plus(Duration.ofDays(1)))));
            hours.put(dataset, hours(inSlice, cutOffs.of(dataset)));
        });
        replace(
                Summed.TRAFFIC_TABLE,
                TRAFFIC_COLUMNS,
                TrafficCounts.replacedBy(hours),
                TrafficCounts.of(hours, Query.of("true")));
    }

    private void replace(String table, List<String> columns, Query replaced, Query sums) {
        lake.sql()
                .execute(Query.file("sums/replace")
                        .with("table", Query.table(table))
                        .with("replaced", replaced)
                        .with("sums", sums)
                        .with("nulls", Collections.nCopies(columns.size(), null))
                        .with("columns", Query.names(columns))
                        .with(
                                "values",
                                columns.stream()
                                        .map(column -> Query.name("fresh", column))
                                        .toList()));
    }
}
