package io.bidlake.lake.erase;

import io.bidlake.lake.FactTable;
import io.bidlake.lake.LockedLake;
import io.bidlake.lake.TimeTravel;
import io.bidlake.lake.settle.Settlement;
import io.bidlake.services.Deployment;
import io.bidlake.services.Failure;
import io.bidlake.services.changes.Changes;
import io.bidlake.services.landing.Landings;
import io.bidlake.services.sql.Query;
import io.bidlake.services.sql.Sql;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One run of {@code erase}.
 *
 * @param keys all that pseudonyms may have been made with
 */
public record Erasure(Person person, Set<Key> keys) {
    /** A key of Pseudonymize. */
    public record Key(String id, String secret) {
        @Override
        public String toString() {
            return id;
        }
    }

    /** Those that the deployed connectors name by variables which are known here. */
    public static Stream<Key> connectorsKeys(Deployment deployment, Map<String, String> variables) {
        return deployment.connect().sinks().stream()
                .flatMap(sink -> sink.resolved(variables).transforms().stream())
                .filter(transform -> transform.get("type").startsWith("io.bidlake.connect.Pseudonymize")
                        && !transform.get("key").startsWith("${"))
                .map(transform ->
                        new Key(transform.options().getOrDefault("key.id", "k1").strip(), transform.get("key")));
    }

    /** What may no longer be undone afterwards, in words. */
    public static List<String> warnings(Deployment deployment) {
        Landings landings = Landings.stored(deployment.catalog());
        return FactTable.ALL.stream()
                .flatMap(fact -> landings.loadAll(fact.dataset()).stream())
                .flatMap(TimeTravel::changesTagged)
                .distinct()
                .sorted()
                .map(change ->
                        "Erasing makes ./bidlake undo " + change + " impossible, if the tables had the person then.")
                .toList();
    }

    /** Once what has been sent has landed. */
    public List<String> run(Deployment deployment, Consumer<String> status) {
        return LockedLake.afterCatchingUp(deployment, status, this::run);
    }

    private List<String> run(LockedLake lake) {
        // A settlement that was killed would put back the ids in its journal.
        Settlement settlement = new Settlement(lake);
        settlement.finishInterrupted();
        Deployment deployment = lake.deployment();
        Sql sql = lake.sql();
        PersonalTables personal = PersonalTables.of(deployment);
        List<PersonalTable> tables = personal.known();
        lake.status("Looking for the keys in use");
        tables.forEach(table -> checkKeys(table, sql));
        lake.status("Looking for the person's rows");
        Erasures erasures = new Erasures(lake);
        // If this run is killed, upkeep looks through every file in its place.
        lake.note(Erasures.CHECKED, new Erasures.Checked(Map.of()));
        erasures.record("digest", withLinkedIds(tables, sql));
        PayloadTable.all(deployment.catalog())
                .forEach(table -> erasures.record("message", table.placesOf(person, deployment.catalog())));

        List<Erasures.Rows> rows = erasures.rows();
        Map<String, Long> cursor = new TreeMap<>();
        rows.forEach(some -> Changes.cursorAt(deployment.table(some.table())).forEach(cursor::putIfAbsent));
        List<String> report = new ArrayList<>();
        erasures.clear(rows)
                .forEach((table, count) ->
                        report.add("Cleared " + count + (count == 1 ? " row of " : " rows of ") + table + "."));
        if (report.isEmpty()) {
            report.add("No row has those ids. If some should, check the secrets of the keys " + keys + ".");
        }
        personal.unknown()
                .forEach(connector -> report.add("NOT SEARCHED: the fields that connector " + connector
                        + " masks by tag. Name them in its transforms' fields, and erase again."));
        lake.status("Rewriting the files");
        Purge purge = new Purge(lake);
        rows.forEach(some -> report.addAll(purge.dropTags(some, Map.of())));
        // Earlier snapshots may have payloads that upkeep has cleared, and an earlier release's copies of settled rows.
        List<String> names = Stream.of(
                        rows.stream().map(Erasures.Rows::table),
                        PayloadTable.all(deployment.catalog()).stream().map(PayloadTable::name),
                        Stream.of(Settlement.JOURNAL))
                .flatMap(some -> some)
                .distinct()
                .filter(name -> deployment.hasTable(name))
                .toList();
        names.forEach(purge::rewrite);
        lake.note(Erasures.CHECKED, new Erasures.Checked(cursor));
        Instant rewritten = lake.now();
        try {
            settlement.noteChanges();
        } catch (Failure e) {
            report.add("The next settlement will take all rows again: " + e.getMessage());
        }
        lake.status("Dropping the snapshots");
        List<String> kept =
                names.stream().filter(name -> !purge.expire(name, rewritten)).toList();
        report.add(
                kept.isEmpty()
                        ? "The files are rewritten, and the earlier snapshots and their files are gone."
                        : "The files are rewritten. The earlier snapshots of " + String.join(", ", kept)
                                + " stay until its connector has committed, and upkeep then expires them.");
        report.add(
                "Upkeep removes the files of failed writes after a day. Kafka and the job keep theirs for a while; see docs/privacy.md.");
        return report;
    }

    private void checkKeys(PersonalTable table, Sql sql) {
        for (List<@Nullable Object> row : sql.query(table.fill(Query.file("erase/key-ids")))) {
            if (keys.stream().noneMatch(key -> key.id().equals(row.get(0)))) {
                throw new Failure(table.name() + " has pseudonyms of the key " + row.get(0)
                        + "; give its secret with --key " + row.get(0) + "=FILE. Nothing was changed.");
            }
        }
    }

    private Set<String> withLinkedIds(List<PersonalTable> tables, Sql sql) {
        Set<String> given = person.digests(keys.stream().map(Key::secret).toList());
        Set<String> digests = new TreeSet<>(given);
        Set<String> pair = Set.of("user_id", "device_ifa");
        for (PersonalTable table : tables) {
            for (List<String> batch :
                    table.paths().containsAll(pair) ? Query.batches(given) : List.<List<String>>of()) {
                sql.forEachRow(
                        new PersonalTable(table.name(), table.table(), pair)
                                .fill(Query.file("erase/linked"))
                                .with("known", batch),
                        row -> digests.add(String.valueOf(row.get(0))));
            }
        }
        return digests;
    }
}
