package io.bidlake.lake.repair;

import io.bidlake.lake.AuditTrail;
import io.bidlake.lake.AuditTrail.Action;
import io.bidlake.lake.FactTable;
import io.bidlake.lake.LockedLake;
import io.bidlake.lake.TimeTravel;
import io.bidlake.lake.edits.Damage;
import io.bidlake.lake.edits.Use;
import io.bidlake.lake.settle.Bookmark;
import io.bidlake.lake.verify.RowsInKafka;
import io.bidlake.schemas.Dataset;
import io.bidlake.schemas.RawTopic;
import io.bidlake.services.Failure;
import io.bidlake.services.Numerals;
import io.bidlake.services.Topics;
import io.bidlake.services.landing.Period;
import io.bidlake.services.sql.Query;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.apache.kafka.common.TopicPartition;

/** Deletes the rows that an edit of a connector may have changed, so that they are missing, and land again. */
final class EditedRows {
    /** How far a connector is taken to have been behind at an edit, where settlement does not tell. */
    private static final Duration USUAL_LAG = Duration.ofHours(1);

    /** No row is deleted whose message Kafka may delete within this time, which a repair that is interrupted has to land it. */
    private static final Duration MARGIN = Duration.ofHours(2);

    private static final List<String> KEY = List.of("source_topic", "source_partition", "source_offset");

    private final LockedLake lake;
    private final Topics topics;
    private final Damage damage;
    private final Map<TopicPartition, Long> rawStarts = new HashMap<>();
    private final Map<Dataset, List<Period>> periods = new EnumMap<>(Dataset.class);
    private final List<String> beyondRepair = new ArrayList<>();

    EditedRows(LockedLake lake, Damage damage) {
        this.lake = lake;
        this.topics = lake.topics();
        this.damage = damage;
        RawTopic.names()
                .forEach(topic -> rawStarts.putAll(
                        topics.offsetsAt(topics.keptSince(topic).plus(MARGIN), topics.ends(List.of(topic)))));
        for (Dataset dataset : Dataset.values()) {
            List<Period> harmful = damage.periods(dataset, Use.values());
            if (!harmful.isEmpty() && harmful.stream().noneMatch(Period::isInForce)) {
                periods.put(dataset, harmful);
            }
        }
    }

    /** Those whose edited rows land again. */
    Set<Dataset> datasets() {
        return periods.keySet();
    }

    void delete(boolean keepsEdited, TimeTravel tags, Consumer<String> report) {
        Map<Dataset, List<Query>> conditions = new EnumMap<>(Dataset.class);
        BiConsumer<Dataset, Query> add = (dataset, condition) ->
                conditions.computeIfAbsent(dataset, unused -> new ArrayList<>()).add(condition);
        periods.forEach((dataset, harmful) ->
                harmful.forEach(period -> rowsOf(period, dataset).forEach(rows -> add.accept(dataset, rows))));
        if (!beyondRepair.isEmpty() && !keepsEdited) {
            throw new Failure(String.join("\n", beyondRepair)
                    + "\nNothing was repaired. --keep-edited repairs the rest, and takes those rows as they are.");
        }
        for (FactTable fact : FactTable.PRICED) {
            if (damage.periods(fact.dataset(), Use.METRICS).stream().noneMatch(Period::isInForce)) {
                rawStarts.forEach((partition, start) -> {
                    if (partition.topic().equals(fact.topic().topic())) {
                        add.accept(
                                fact.dataset(),
                                Query.of(":lacking IS NOT NULL AND :in_kafka")
                                        .with("lacking", Damage.lacking(fact.dataset()))
                                        .with("in_kafka", between(fact.dataset(), partition, start, Long.MAX_VALUE)));
                    }
                });
            }
        }
        beyondRepair.forEach(report);
        conditions.forEach((dataset, any) -> damage.landings().tables(dataset).forEach(table -> {
            Query edited = Query.of(":table WHERE (:any) AND :may_land")
                    .with("table", Query.table(table))
                    .with("any", Query.joined("OR", any))
                    .with("may_land", mayLand(dataset));
            long rows =
                    lake.sql().number(Query.of("SELECT count(*) FROM :edited").with("edited", edited));
            if (rows > 0) {
                String rowsOfTable = Numerals.rows(rows) + " of " + table + " that an edit may have changed.";
                if (dataset != Dataset.REJECTED_EVENTS) {
                    tags.tagBeforeChange(lake, damage.landings().load(table));
                }
                AuditTrail.logPeriod(
                        lake.sql(), tags.now(), Action.REPAIRED, dataset, Instant.EPOCH, "Deleted " + rowsOfTable);
                // First, for whoever interrupts it.
                report.accept("Deleting " + rowsOfTable + " They are missing until a repair has run to its end.");
                lake.sql().execute(Query.of("DELETE FROM :edited").with("edited", edited));
            }
        }));
    }

    /** A row of an expired day would not land again. */
    private Query mayLand(Dataset dataset) {
        boolean hasTrueTimes = dataset != Dataset.REJECTED_EVENTS
                && periods.getOrDefault(dataset, List.of()).stream()
                        .noneMatch(period -> period.landing().replaced().contains("event_timestamp"));
        return Query.of(hasTrueTimes ? "coalesce(event_timestamp >= :since, true)" : "true")
                .with("since", AuditTrail.completeSince(lake.catalog()));
    }

    /** Settlement stops at such an edit, so what it had seen before had landed before. */
    private Instant firstUnread(Period period) {
        Instant edit = Instant.ofEpochMilli(period.from());
        Instant settled = Optional.ofNullable(Bookmark.read(topics).until())
                .map(Instant::parse)
                .orElse(Instant.EPOCH);
        return settled.isBefore(edit) ? settled : Collections.max(List.of(Instant.EPOCH, edit.minus(USUAL_LAG)));
    }

    private List<Query> rowsOf(Period period, Dataset dataset) {
        Instant since = firstUnread(period);
        Map<TopicPartition, LongSummaryStatistics> offsets = new HashMap<>();
        LongSummaryStatistics arrivals = new LongSummaryStatistics();
        new RowsInKafka(lake.deployment(), topics, Dataset.TOPIC_PREFIX).forEach(dataset, since, row -> {
            if (period.mayHaveRead(row.record().timestamp())) {
                offsets.computeIfAbsent(row.origin().partition(), unused -> new LongSummaryStatistics())
                        .accept(row.origin().offset());
                if (row.origin().offset() >= rawStarts.getOrDefault(row.origin().partition(), 0L)) {
                    arrivals.accept((Long) row.values().get("received_at"));
                }
            }
        });
        String subject = "Connector " + period.landing().connector() + " ";
        if (topics.hasLostSince(dataset.topic(), since)
                || offsets.entrySet().stream()
                        .anyMatch(range -> range.getValue().getMin() < rawStarts.getOrDefault(range.getKey(), 0L))) {
            beyondRepair.add(subject + "may have changed rows of " + dataset.table() + " from " + since
                    + " on, and Kafka no longer has them all. Mend the oldest with SQL.");
        }
        if (KEY.stream().anyMatch(period.landing().replaced()::contains)) {
            beyondRepair.add(subject + "gave rows of " + dataset.table()
                    + " other offsets, so they cannot be found. Delete them with SQL.");
        }
        List<Query> conditions = new ArrayList<>();
        if (Stream.of(Use.values())
                .flatMap(use -> use.columns(dataset).stream())
                .anyMatch(period.landing().changed()::containsKey)) {
            offsets.forEach((partition, range) -> conditions.add(between(
                    dataset,
                    partition,
                    Math.max(range.getMin(), rawStarts.getOrDefault(partition, 0L)),
                    range.getMax())));
        }
        KEY.stream()
                .filter(column -> period.landing().changed().containsKey(column) && arrivals.getCount() > 0)
                .forEach(column -> conditions.add(
                        Query.of(":column IS NULL AND coalesce(received_at BETWEEN :first AND :last, true)")
                                .with("column", Query.name(column))
                                .with("first", Instant.ofEpochMilli(arrivals.getMin()))
                                .with("last", Instant.ofEpochMilli(arrivals.getMax()))));
        return conditions;
    }

    private static Query between(Dataset dataset, TopicPartition partition, long first, long last) {
        return Query.of(":topic = :name AND source_partition = :partition AND source_offset BETWEEN :first AND :last")
                .with("topic", dataset == Dataset.REJECTED_EVENTS ? Query.name("source_topic") : partition.topic())
                .with("name", partition.topic())
                .with("partition", partition.partition())
                .with("first", first)
                .with("last", last);
    }

    void noteRepaired() {
        beyondRepair.forEach(line -> AuditTrail.logPeriod(
                lake.sql(), lake.now(), Action.REPAIRED, null, Instant.EPOCH, "Accepted: " + line));
        lake.checkHeld();
        datasets().forEach(damage::noteRepair);
    }
}
