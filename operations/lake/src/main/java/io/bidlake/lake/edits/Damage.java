package io.bidlake.lake.edits;

import io.bidlake.lake.FactTable;
import io.bidlake.lake.TimeRange;
import io.bidlake.rules.Billed;
import io.bidlake.schemas.Dataset;
import io.bidlake.services.Failure;
import io.bidlake.services.Notes;
import io.bidlake.services.landing.DatasetViews;
import io.bidlake.services.landing.Landing;
import io.bidlake.services.landing.Landings;
import io.bidlake.services.landing.Period;
import io.bidlake.services.sql.Query;
import io.bidlake.services.sql.Sql;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.stream.Stream;
import org.apache.iceberg.Schema;
import org.apache.iceberg.avro.AvroSchemaUtil;
import org.apache.iceberg.types.Types;

/** What edits of the connectors have done to the columns and rows that the commands rely on, and no repair has undone. */
public record Damage(Landings landings) {
    private static Notes.Key<Long> repairedUntil(Dataset dataset) {
        return new Notes.Key<>("bidlake.repaired-until." + dataset.connector(), Long.class);
    }

    /** Those that are in force, and those that have ended since the data set's last repair. */
    public List<Period> unrepaired(Dataset dataset) {
        long repaired = landings.notes().get(repairedUntil(dataset)).orElse(0L);
        return landings.periods(dataset).stream()
                // The metrics are made again from the facts.
                .filter(period -> period.isInForce() || (period.until() > repaired && dataset != Dataset.METRIC_DELTAS))
                .toList();
    }

    /** The unrepaired connector edits that changed a column or dropped rows that one of these uses needs. */
    public List<Period> periods(Dataset dataset, Use... uses) {
        return unrepaired(dataset).stream()
                .filter(period -> Stream.of(uses).anyMatch(use -> harms(period.landing(), dataset, use)))
                .toList();
    }

    static boolean harms(Landing landing, Dataset dataset, Use use) {
        return (landing.drops() == Landing.Drops.ANY && use.needsAllRows(dataset))
                || use.columns(dataset).stream().anyMatch(landing.changed()::containsKey);
    }

    /** One line for each edit, which names its connector and its columns. */
    public List<String> to(Use... uses) {
        return Arrays.stream(Dataset.values())
                .flatMap(dataset -> periods(dataset, uses).stream().map(period -> describe(period, dataset, uses)))
                .toList();
    }

    /** Throws unless the facts can bear those uses. */
    public void refuse(String outcome, Use... uses) {
        if (!to(uses).isEmpty()) {
            throw new Failure(String.join("\n", to(uses)) + "\n" + outcome);
        }
    }

    private static String describe(Period period, Dataset dataset, Use... uses) {
        List<String> columns =
                Stream.of(uses).flatMap(use -> use.columns(dataset).stream()).toList();
        return "Connector " + period.landing().connector() + " "
                + Consequences.deed(period.landing(), columns, period.isInForce())
                + (period.isInForce()
                        ? ". Take that edit back"
                                + (dataset == Dataset.METRIC_DELTAS
                                        ? ", and run ./bidlake maintain --reconcile."
                                        : ", and run ./bidlake repair.")
                        : " until " + Instant.ofEpochSecond(period.until() / 1000)
                                + ". ./bidlake repair lands those rows again.");
    }

    /** A sink that makes a table under an edit leaves out what the edit drops. Throws where it has given a column another type. */
    public void forEachMissingColumn(Use use, BiConsumer<String, Types.NestedField> reader) {
        for (Dataset dataset : Dataset.values()) {
            List<String> needed = use.columns(dataset);
            for (String table : needed.isEmpty() ? List.<String>of() : landings.tables(dataset)) {
                Schema stored = landings.load(table).schema();
                for (Types.NestedField column : AvroSchemaUtil.toIceberg(dataset.schema())
                        .select(needed)
                        .columns()) {
                    Types.NestedField present = stored.findField(column.name());
                    if (present == null) {
                        reader.accept(table, column);
                    } else if (!DatasetViews.fits(present.type(), column.type())) {
                        throw new Failure(
                                table + " has " + column.name() + " as " + present.type() + ", not " + column.type()
                                        + ". Save the rows that Kafka no longer has, drop the table, and run ./bidlake repair.");
                    }
                }
            }
        }
    }

    public void noteRepair(Dataset dataset) {
        long until = landings.periods(dataset).stream()
                .mapToLong(Period::until)
                .max()
                .orElseThrow();
        landings.notes().set(repairedUntil(dataset), until);
    }

    /** Billed rows that lack what the job always gives. They show an edit of which there is no record. */
    public List<String> strippedRows(Sql sql, TimeRange times) {
        List<Query> counts = FactTable.PRICED.stream()
                .map(fact -> Query.of(
                                "SELECT :name, lacking, count(*) FROM (SELECT :lacking AS lacking FROM :view WHERE :in_times) WHERE lacking IS NOT NULL GROUP BY 2")
                        .with("name", fact.dataset())
                        .with("lacking", lacking(fact.dataset()))
                        .with("view", Query.table(fact.dataset().view()))
                        .with("in_times", times.condition("event_timestamp")))
                .toList();
        return sql.query(Query.joined("UNION ALL", counts)).stream()
                .map(row -> {
                    Dataset dataset = Dataset.valueOf(String.valueOf(row.get(0)));
                    return "Connector " + dataset.connector() + " has written rows without " + row.get(1) + ": "
                            + row.get(2) + " of " + dataset.table()
                            + ". ./bidlake repair lands again those that Kafka still has; fill in the others with SQL.";
                })
                .sorted()
                .toList();
    }

    /** An expression for the name of a column that a billed row should not be without, or null. */
    public static Query lacking(Dataset notices) {
        return Query.of(
                        "CASE WHEN is_test IS NULL THEN 'is_test' WHEN :dollars IS NULL AND usd_rate IS NOT NULL THEN :name END")
                .with("dollars", Query.name(Billed.of(notices).dollars().name()))
                .with("name", Billed.of(notices).dollars().name());
    }
}
