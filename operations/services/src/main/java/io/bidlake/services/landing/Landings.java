package io.bidlake.services.landing;

import io.bidlake.schemas.Dataset;
import io.bidlake.services.Deployment;
import io.bidlake.services.Notes;
import io.bidlake.services.connect.ConnectorConfig;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import org.apache.iceberg.Table;
import org.apache.iceberg.catalog.Catalog;
import org.apache.iceberg.catalog.SupportsNamespaces;
import org.apache.iceberg.catalog.TableIdentifier;
import org.jspecify.annotations.Nullable;

/** Where the deployed connectors put each data set's rows and what they do to them, now and earlier. */
public final class Landings {
    public static final String CONFIG_TOPIC = "connect.config-topic";

    private final Catalog catalog;
    private final Notes notes;
    private final Map<Dataset, History> histories = new EnumMap<>(Dataset.class);
    private final Map<Dataset, List<String>> tables = new EnumMap<>(Dataset.class);

    private Landings(Catalog catalog) {
        this.catalog = catalog;
        this.notes = new Notes(catalog);
    }

    /** As they were last recorded. */
    public static Landings stored(Catalog catalog) {
        return new Landings(catalog);
    }

    /** Records the edits that have been made since, and brings the data sets' views in line. */
    public static Landings refreshed(Deployment deployment) {
        Landings landings = new Landings(deployment.catalog());
        List<Edit> edits = Edit.all(deployment);
        Map<Notes.Key<History>, History> news = new HashMap<>();
        for (Dataset dataset : Dataset.values()) {
            History history = landings.after(edits, dataset);
            if (!history.equals(landings.histories.put(dataset, history))) {
                news.put(note(dataset), history);
            }
        }
        landings.notes.setAll(news);
        if (deployment.hasTrino()) {
            DatasetViews.define(deployment, landings);
        }
        return landings;
    }

    /** What the connector would do to each data set that it is, or would be, the connector of. With no catalog, it has no past. */
    public static Map<Dataset, Landing> of(ConnectorConfig connector, @Nullable Landings deployed) {
        Map<Dataset, Landing> landings = new EnumMap<>(Dataset.class);
        String name = connector.get("name");
        for (Dataset dataset : Dataset.values()) {
            (deployed == null ? History.NONE : deployed.history(dataset))
                    .after(1, name, connector, dataset, false).periods().stream()
                            .filter(period -> period.isInForce()
                                    && period.landing().connector().equals(name))
                            .forEach(period -> landings.put(dataset, period.landing()));
        }
        return landings;
    }

    private History after(List<Edit> edits, Dataset dataset) {
        History history = history(dataset);
        long seen = history.seen();
        Map<String, ConnectorConfig> present = new TreeMap<>();
        for (Edit edit : edits) {
            present.compute(edit.name(), (name, earlier) -> edit.connector());
            if (edit.time() > seen) {
                history = history.after(edit.time(), edit.name(), edit.connector(), dataset, false);
            }
        }
        present.values().removeIf(connector -> !connector.isIcebergSink() || !connector.reads(dataset.topic()));
        boolean isOnlyOne = history.periods().isEmpty() && present.size() == 1 && !exists(dataset.table());
        Set<String> names = new TreeSet<>(history.fingerprints().keySet());
        names.addAll(present.keySet());
        for (String name : names) {
            history = history.after(System.currentTimeMillis(), name, present.get(name), dataset, isOnlyOne);
        }
        for (Landing.OpenRoute route : history.periods().stream()
                .map(period -> period.landing().openRoute())
                .filter(Objects::nonNull)
                .distinct()
                .toList()) {
            history = history.with(madeBy(route, history.tables()));
        }
        return history;
    }

    /** The further tables that a router has made. A name alone could be that of someone's copy. */
    private List<String> madeBy(Landing.OpenRoute route, Set<String> known) {
        return ((SupportsNamespaces) catalog)
                .listNamespaces().stream()
                        .flatMap(namespace -> catalog.listTables(namespace).stream())
                        .map(TableIdentifier::toString)
                        .filter(name -> ConnectorConfig.hasForm(name, route.format()) && !known.contains(name))
                        .filter(name -> StreamSupport.stream(
                                        load(name).snapshots().spliterator(), false)
                                .anyMatch(snapshot -> snapshot.summary().containsKey(route.mark())))
                        .sorted()
                        .toList();
    }

    private static Notes.Key<History> note(Dataset dataset) {
        return new Notes.Key<>("bidlake.landings." + dataset.connector(), History.class);
    }

    private History history(Dataset dataset) {
        return histories.computeIfAbsent(
                dataset, unused -> notes.get(note(dataset)).orElse(History.NONE));
    }

    /** Oldest first. */
    public List<Period> periods(Dataset dataset) {
        return history(dataset).periods();
    }

    /** Those that exist, the shipped one first. */
    public List<String> tables(Dataset dataset) {
        return tables.computeIfAbsent(
                dataset,
                unused -> Stream.concat(Stream.of(dataset.table()), history(dataset).tables().stream())
                        .distinct()
                        .filter(this::exists)
                        .toList());
    }

    public List<Table> loadAll(Dataset dataset) {
        return tables(dataset).stream().map(this::load).toList();
    }

    public Table load(String table) {
        return catalog.loadTable(TableIdentifier.parse(table));
    }

    private boolean exists(String table) {
        return table.matches("[^.]+(\\.[^.]+)+") && catalog.tableExists(TableIdentifier.parse(table));
    }

    public Catalog catalog() {
        return catalog;
    }

    public Notes notes() {
        return notes;
    }
}
