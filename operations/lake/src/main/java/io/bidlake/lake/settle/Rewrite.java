package io.bidlake.lake.settle;

import io.bidlake.lake.LockedLake;
import io.bidlake.rules.MetricKey;
import io.bidlake.rules.Pricing;
import io.bidlake.schemas.Dataset;
import io.bidlake.schemas.Measures;
import io.bidlake.schemas.rows.RowLayout;
import io.bidlake.services.Failure;
import io.bidlake.services.landing.Landings;
import io.bidlake.services.sql.Query;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.iceberg.catalog.TableIdentifier;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.header.internals.RecordHeader;

/**
 * Applies plans, each exactly once. The facts and the metrics cannot commit together, so a plan is first marked as
 * pending, and whoever comes next finishes it. Its changes to rows can be repeated. Its deltas cannot, so they go through
 * Kafka, in the transaction that takes the mark away: unlike a statement in Trino, that dies with its command.
 */
final class Rewrite {
    private static final int MOST_SUMS_IN_MEMORY = 50_000;

    private final LockedLake lake;
    private final Journal journal;
    private Bookmark bookmark;

    Rewrite(LockedLake lake, Journal journal) {
        this.lake = lake;
        this.journal = journal;
        this.bookmark = Bookmark.read(lake.topics());
    }

    Bookmark bookmark() {
        return bookmark;
    }

    /** The bookmark moves on only if every row of the plan has changed. */
    void apply(String plan, List<Correction> corrections, Bookmark next) {
        if (corrections.isEmpty()) {
            save(next);
        } else {
            save(bookmark.withPending(plan));
            if (!changeRows(plan, corrections)) {
                abandon(plan, corrections);
                throw new Failure("Rows were changed by something else while they were settled. Run this again.");
            }
            commit(next, deltas(plan));
        }
        journal.clear();
    }

    /** Gives what it has corrected, and leaves the journal empty. A plan that fails this second time is given up. */
    List<Correction> finishPending() {
        String plan = bookmark.pending();
        List<Correction> corrections = plan == null ? List.of() : Correction.of(journal, plan, any -> true);
        if (plan != null) {
            boolean isWhole;
            try {
                isWhole = changeRows(plan, corrections);
            } catch (Failure e) {
                isWhole = false;
            }
            if (!isWhole) {
                return abandon(plan, corrections);
            }
            commit(bookmark.withPending(null), deltas(plan));
        }
        journal.clear();
        return corrections;
    }

    /** Corrects the metrics for those rows that did change. The bookmark stays, so the next round plans the rest anew. */
    private List<Correction> abandon(String plan, List<Correction> corrections) {
        Landings.refreshed(lake.deployment());
        String part = journal.newPlan();
        for (Correction correction : corrections) {
            lake.sql()
                    .execute(over("settle/applied", plan, correction)
                            .with("part", part)
                            .with("table", Query.table(correction.table().view()))
                            .with("facts", new Columns(correction.table()).storedFacts()));
        }
        lake.sql()
                .execute(Query.file("settle/unlog")
                        .with("planned_at", Journal.timeOf(plan))
                        .with("part", part));
        List<Correction> made = Correction.of(journal, part, any -> true);
        commit(bookmark.withPending(null), deltas(part));
        journal.clear();
        return made;
    }

    private static Query over(String file, String plan, Correction correction) {
        return Query.file(file)
                .with("plan", plan)
                .with("table_name", correction.table().table())
                .with("in_spans", correction.times().condition());
    }

    /** Whether the tables had exactly the rows of the plan. */
    private boolean changeRows(String plan, List<Correction> corrections) {
        lake.status("Writing the audit trail");
        lake.sql().execute(Query.file("settle/log").with("plan", plan).with("planned_at", Journal.timeOf(plan)));
        // Read now, since a router may have made a table while the plan was made.
        Landings landings = Landings.stored(lake.catalog());
        boolean isWhole = true;
        for (Correction correction : corrections) {
            lake.status("Correcting " + correction.table().table());
            long rows = 0;
            for (String table : landings.tables(correction.table())) {
                rows += lake.sql()
                        .execute(over("settle/apply", plan, correction)
                                .with("table", Query.table(table))
                                .with("assignments", assignments(correction.table(), table)));
            }
            isWhole &= rows == correction.rows();
        }
        return isWhole;
    }

    private List<Query> assignments(Dataset dataset, String table) {
        Columns columns = new Columns(dataset);
        Map<String, Query> values = new LinkedHashMap<>();
        columns.settled().forEach(column -> values.put(column.name(), columns.plannedValue(column)));
        PersonalColumns.of(lake.deployment(), dataset, table)
                .forEach(name -> values.put(
                        name,
                        Query.of("if(restricts, NULL, :value)")
                                .with("value", values.getOrDefault(name, Query.name("stored", name)))));
        PersonalColumns.urls(lake.catalog().loadTable(TableIdentifier.parse(table)))
                .forEach(name -> values.putIfAbsent(
                        name,
                        Query.of("if(restricts, :bare, :url)")
                                .with("bare", PersonalColumns.bare(Query.name("stored", name)))
                                .with("url", Query.name("stored", name))));
        return values.entrySet().stream()
                .map(value -> Query.of(":column = :value")
                        .with("column", Query.name(value.getKey()))
                        .with("value", value.getValue()))
                .toList();
    }

    private List<ProducerRecord<byte[], byte[]>> deltas(String plan) {
        lake.status("Correcting the metrics");
        Dataset metrics = Dataset.METRIC_DELTAS;
        RowLayout layout = new RowLayout(
                metrics, lake.deployment().registry().register(metrics.subject(), metrics.schema()), metrics.schema());
        List<ProducerRecord<byte[], byte[]>> deltas = new ArrayList<>();
        Map<MetricKey, Measures> sums = new HashMap<>();
        Runnable encode = () -> {
            sums.values().removeIf(Measures::isZero);
            sums.forEach((key, sum) -> deltas.add(new ProducerRecord<>(
                    metrics.topic(),
                    null,
                    (byte[]) null,
                    key.toRow(layout, sum).encode().framed(),
                    List.of(new RecordHeader(Dataset.CORRECTION_HEADER, new byte[0])))));
            sums.clear();
        };
        journal.forEach(plan, change -> {
            sums.merge(
                    MetricKey.of(change.before()),
                    Pricing.measures(change.before()).negated(),
                    Measures::plus);
            sums.merge(MetricKey.of(change.after()), Pricing.measures(change.after()), Measures::plus);
            if (sums.size() >= MOST_SUMS_IN_MEMORY) {
                encode.run();
            }
        });
        encode.run();
        return deltas;
    }

    void save(Bookmark next) {
        commit(next, List.of());
    }

    private void commit(Bookmark next, List<ProducerRecord<byte[], byte[]>> deltas) {
        List<ProducerRecord<byte[], byte[]>> records = new ArrayList<>(deltas);
        records.add(next.toRecord());
        lake.commit(records);
        bookmark = next;
    }
}
