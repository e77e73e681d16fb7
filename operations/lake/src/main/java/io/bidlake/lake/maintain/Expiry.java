package io.bidlake.lake.maintain;

import static java.util.Objects.requireNonNull;

import io.bidlake.lake.Acceptable;
import io.bidlake.lake.AuditTrail;
import io.bidlake.lake.AuditTrail.Action;
import io.bidlake.lake.FactTable;
import io.bidlake.lake.LockedLake;
import io.bidlake.lake.edits.Damage;
import io.bidlake.lake.edits.Use;
import io.bidlake.lake.maintain.Retention.Tier;
import io.bidlake.schemas.Dataset;
import io.bidlake.schemas.RawTopic;
import io.bidlake.services.Topics;
import io.bidlake.services.landing.Landings;
import io.bidlake.services.sql.Query;
import io.bidlake.services.sums.Summed;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Deletes what is past its age where retention is on, and elsewhere says what it would delete. */
final class Expiry {
    private record Aging(
            String table,
            Tier tier,
            String timeColumn,
            @Nullable Dataset dataset) {}

    private final LockedLake lake;
    private final Landings landings;
    private final Retention retention;
    private final OldFacts facts;
    private final Set<Acceptable> accepted;

    Expiry(LockedLake lake, Retention retention, SparedFacts.Finder books, Set<Acceptable> accepted) {
        this.landings = Landings.stored(lake.catalog());
        this.lake = lake;
        this.retention = retention;
        this.accepted = accepted;
        this.facts = new OldFacts(lake, landings, retention, books.find(lake), !accepted.contains(Acceptable.HELD));
    }

    private Instant cutoff(Aging aging) {
        return aging.tier() == Tier.FACTS ? facts.cutoff() : retention.cutoff(aging.tier());
    }

    private List<Aging> tables() {
        List<Aging> tables = new ArrayList<>();
        // The billed ones first: if one of those must wait, so must their parents and voids.
        FactTable.ALL.stream()
                .sorted(Comparator.comparing(fact -> !fact.topic().isFlat()))
                .forEach(fact -> tables.addAll(ofDataset(fact.dataset(), Tier.FACTS, "event_timestamp")));
        tables.addAll(ofDataset(Dataset.FLAGGED_EVENTS, Tier.FACTS, "event_timestamp"));
        tables.addAll(ofDataset(Dataset.METRIC_DELTAS, Tier.DAYS, "window_start"));
        tables.addAll(ofDataset(Dataset.ALERTS, Tier.DAYS, "window_start"));
        Summed.TABLES.forEach(table -> tables.add(new Aging(table, Tier.DAYS, "hour", null)));
        tables.addAll(ofDataset(Dataset.REJECTED_EVENTS, Tier.QUARANTINE, "record_timestamp"));
        tables.add(new Aging("db.voids", Tier.FACTS, "event_timestamp", null));
        tables.add(new Aging("quarantine.raw_messages", Tier.ARCHIVE, "record_timestamp", null));
        return tables;
    }

    private List<Aging> ofDataset(Dataset dataset, Tier tier, String timeColumn) {
        return landings.tables(dataset).stream()
                .map(table -> new Aging(table, tier, timeColumn, dataset))
                .toList();
    }

    List<String> run(boolean dryRun, boolean withTiersThatAreOff, Consumer<String> objections) {
        List<Aging> tables = tables().stream()
                .filter(aging -> withTiersThatAreOff || retention.enforces(aging.tier()))
                .filter(aging -> lake.deployment().hasTable(aging.table()))
                .toList();
        if (tables.isEmpty()) {
            return List.of();
        }
        List<@Nullable Object> counts = lake.sql()
                .query(Query.of("SELECT :counts")
                        .with(
                                "counts",
                                tables.stream()
                                        .map(aging -> ofOldRows("(SELECT count(*) FROM :old_rows)", aging))
                                        .toList()))
                .get(0);
        List<String> report = new ArrayList<>();
        Set<Tier> waiting = EnumSet.noneOf(Tier.class);
        for (Tier tier : Stream.of(Tier.values()).filter(retention::enforces).toList()) {
            Map<String, Long> oldRows = new LinkedHashMap<>();
            IntStream.range(0, tables.size())
                    .filter(index -> tables.get(index).tier() == tier)
                    .forEach(index -> oldRows.put(tables.get(index).table(), (Long) requireNonNull(counts.get(index))));
            FirstExpiry first = new FirstExpiry(landings.notes(), lake, tier, retention.age(tier), oldRows);
            Optional<String> objection = editedTimes(tier).or(() -> question(tier, first));
            objection.ifPresent(dryRun ? report::add : objections);
            if (objection.isPresent() && !dryRun) {
                waiting.add(tier);
            } else if (!dryRun) {
                first.note();
                if (tier == Tier.FACTS
                        && accepted.contains(Acceptable.UNBILLED)
                        && facts.unbilled().isPresent()) {
                    lake.note(OldFacts.UNBILLED_MAY_GO, true);
                }
            }
        }
        if (retention.enforces(Tier.FACTS)) {
            report.addAll(facts.remarks());
        }
        for (int index = 0; index < tables.size(); index++) {
            Aging aging = tables.get(index);
            boolean enforced = retention.enforces(aging.tier());
            if (!Objects.equals(counts.get(index), 0L) && !waiting.contains(aging.tier())) {
                if (enforced && !dryRun && !delete(aging, counts.get(index) + " rows")) {
                    report.add("Old events are arriving in " + aging.table() + ", so retention tries again later.");
                    waiting.add(Tier.FACTS);
                    continue;
                }
                report.add((!enforced
                                ? "Retention of " + aging.tier().name().toLowerCase(Locale.ROOT)
                                        + " is off; it would delete "
                                : dryRun ? "Would delete " : "Deleted ")
                        + counts.get(index) + " rows of " + aging.table() + " before " + cutoff(aging)
                        + ".");
            }
        }
        return report;
    }

    private Optional<String> question(Tier tier, FirstExpiry first) {
        Map<Acceptable, String> asked = new EnumMap<>(Acceptable.class);
        if (!accepted.contains(Acceptable.DELETION)) {
            first.objection().ifPresent(reason -> asked.put(Acceptable.DELETION, reason));
        }
        if (tier == Tier.FACTS && !accepted.contains(Acceptable.UNBILLED)) {
            facts.unbilled().ifPresent(reason -> asked.put(Acceptable.UNBILLED, reason));
        }
        return asked.isEmpty()
                ? Optional.empty()
                : Optional.of("Retention of " + tier.name().toLowerCase(Locale.ROOT) + " needs "
                        + Acceptable.option(asked.keySet()) + ", as " + String.join("; and as ", asked.values()) + ".");
    }

    private boolean mayHaveMoney(Aging aging) {
        return aging.tier() == Tier.QUARANTINE
                && landings.load(aging.table()).schema().findField("currency") != null;
    }

    /** A closing must still name a reject's money, so its row stays as long as the daily metrics. */
    private Query spared(Aging aging) {
        return aging.tier() == Tier.FACTS
                ? facts.sparedDays(aging.dataset()).condition()
                : Query.of(
                                mayHaveMoney(aging)
                                        ? "currency IS NOT NULL AND reason <> 'DUPLICATE' AND record_timestamp >= :oldest"
                                        : "false")
                        .with("oldest", retention.cutoff(Tier.DAYS));
    }

    /** Masked, an event's time is in 1970. */
    private Optional<String> editedTimes(Tier tier) {
        return FactTable.ALL.stream()
                .filter(unused -> tier == Tier.FACTS)
                .flatMap(fact -> new Damage(landings).periods(fact.dataset(), Use.AUDIT).stream())
                .filter(period -> period.landing().replaced().contains("event_timestamp"))
                .findFirst()
                .map(period -> "Retention spares the facts until the rows whose event_timestamp connector "
                        + period.landing().connector() + " has changed are repaired.");
    }

    private Query ofOldRows(String statement, Aging aging) {
        return Query.of(statement)
                .with(
                        "old_rows",
                        Query.of(":table WHERE :time < :cutoff AND NOT (:spared)")
                                .with("spared", spared(aging))
                                .with("table", Query.table(aging.table()))
                                .with("time", Query.name(aging.timeColumn()))
                                .with("cutoff", cutoff(aging)));
    }

    /** False if it must be tried again later. */
    private boolean delete(Aging aging, String size) {
        if (facts.bills(aging.table())) {
            return facts.delete(aging.table(), requireNonNull(aging.dataset()), () -> log(aging, size));
        }
        log(aging, size);
        lake.sql().execute(ofOldRows("DELETE FROM :old_rows", aging));
        return true;
    }

    private void log(Aging aging, String size) {
        Dataset dataset = aging.dataset();
        if (dataset != null && dataset != Dataset.FLAGGED_EVENTS && dataset != Dataset.ALERTS) {
            AuditTrail.logPeriod(lake.sql(), lake.now(), Action.CUT_OFF, dataset, cutoff(aging), size);
            if (dataset == Dataset.REJECTED_EVENTS) {
                logMessages(aging, dataset, Query.name("source_topic"), Query.name("reason"));
            }
            FactTable.of(dataset)
                    .ifPresent(fact -> logMessages(aging, dataset, fact.topic().topic(), "ACCEPTED"));
        }
    }

    /** An old event can be a new message, which verify would then miss. The topic and outcome are texts or columns. */
    private void logMessages(Aging aging, Dataset dataset, Object topic, Object outcome) {
        String select =
                "SELECT :topic, source_partition, source_offset, received_at, :outcome FROM :old_rows AND (:kept)";
        Query messages = ofOldRows(select, aging)
                .with("topic", topic)
                .with("outcome", outcome)
                .with("kept", stillInKafka(topic));
        AuditTrail.logMessages(lake.sql(), lake.now(), Action.EXPIRED, dataset, messages);
    }

    private Query stillInKafka(Object topic) {
        Topics topics = lake.topics();
        return Query.joined(
                "OR",
                topics.starts(topics.ends(RawTopic.names()).keySet()).entrySet().stream()
                        .map(start -> Query.of(
                                        ":topic = :name AND source_partition = :partition AND source_offset >= :start")
                                .with("topic", topic)
                                .with("name", start.getKey().topic())
                                .with("partition", start.getKey().partition())
                                .with("start", start.getValue()))
                        .toList());
    }
}
