package io.bidlake.services.landing;

import static java.util.Objects.requireNonNull;

import io.bidlake.schemas.Dataset;
import io.bidlake.services.connect.Chain;
import io.bidlake.services.connect.ConnectorConfig;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import org.apache.kafka.connect.data.Field;
import org.apache.kafka.connect.data.Struct;
import org.apache.kafka.connect.errors.DataException;
import org.apache.kafka.connect.sink.SinkRecord;
import org.jspecify.annotations.Nullable;

/** Finds what a connector does to a data set, by running its transforms on made-up rows, each condition holding for half. */
final class Probe {
    private static final int ROWS = 100;

    /** It is there to be masked, and what is left of it is only compared. So it is harmed only where two become one. */
    private static final String USER = "user_id";

    private final ConnectorConfig connector;
    private final Dataset dataset;
    private final Random random = new Random(0);
    private final Map<Stage, Optional<Chain>> stages = new LinkedHashMap<>();
    private final Map<String, String> changed = new TreeMap<>();
    private final Set<String> replaced = new TreeSet<>();
    private final Set<Object> users = new HashSet<>();
    private final Set<String> routes = new TreeSet<>();
    private Landing.Drops drops = Landing.Drops.NOTHING;

    private Probe(ConnectorConfig connector, Dataset dataset) {
        this.connector = connector;
        this.dataset = dataset;
        Stage.of(connector).forEach(stage -> stages.put(stage, stage.load(true)));
    }

    static Landing of(ConnectorConfig connector, Dataset dataset) {
        Probe probe = new Probe(connector, dataset);
        MadeUpRows.of(dataset, ROWS, probe.random).forEach(probe::follow);
        return new Landing(
                connector.get("name"),
                probe.tables(),
                connector
                        .openFormat()
                        .filter(format ->
                                !connector.router().orElseThrow().get("field").isEmpty())
                        .map(format -> new Landing.OpenRoute(format, connector.offsetsProperty()))
                        .orElse(null),
                probe.changed,
                probe.replaced,
                probe.drops,
                probe.drops == Landing.Drops.NOTHING ? Map.of() : Landing.chainOf(connector));
    }

    private void follow(SinkRecord sent) {
        Map<String, String> culprits = new HashMap<>();
        SinkRecord record = sent;
        for (Stage stage : stages.keySet()) {
            if (!stage.isConditional() || random.nextBoolean()) {
                SinkRecord before = record;
                record = through(stage, before);
                for (Field column : sent.valueSchema().fields()) {
                    if (!Objects.deepEquals(valueOf(before, column.name()), valueOf(record, column.name()))) {
                        culprits.put(column.name(), stage.alias());
                    }
                }
            }
        }
        SinkRecord landed = record;
        culprits.forEach((column, alias) -> {
            Object value = valueOf(landed, column);
            if (column.equals(USER)
                    ? value != null && !users.add(value)
                    : !Objects.deepEquals(value, valueOf(sent, column))) {
                changed.putIfAbsent(column, alias);
                if (value != null) {
                    replaced.add(column);
                }
            }
        });
        if (valueOf(landed, connector.get("iceberg.tables.route-field")) instanceof String route) {
            routes.add(route.toLowerCase(Locale.ROOT));
        }
    }

    private SinkRecord through(Stage stage, SinkRecord record) {
        Chain chain = requireNonNull(stages.get(stage)).orElse(null);
        if (chain == null) {
            return guess(stage, record);
        }
        try {
            Optional<SinkRecord> result = chain.applyToSample(record);
            if (result.isEmpty() && drops != Landing.Drops.ANY) {
                drops = stage.takesOnlyTests() ? Landing.Drops.TESTS : Landing.Drops.ANY;
            }
            return result.orElse(record);
        } catch (DataException e) {
            // A real row may get through where a made-up one does not.
            return guess(stage, record);
        }
    }

    private SinkRecord guess(Stage stage, SinkRecord record) {
        dataset.columns().stream()
                .filter(column -> !column.equals(USER) && stage.seemsToChange(column))
                .forEach(column -> changed.putIfAbsent(column, stage.alias()));
        return record;
    }

    private static @Nullable Object valueOf(SinkRecord record, String column) {
        return record.value() instanceof Struct row && row.schema().field(column) != null ? row.get(column) : null;
    }

    private List<String> tables() {
        List<String> known = connector.knownTables();
        boolean isRoutedByTopic = connector.isSet("iceberg.tables.dynamic-enabled")
                && routes.size() == 1
                && connector
                        .router()
                        .filter(router -> !router.get("field").isEmpty())
                        .isEmpty();
        if (isRoutedByTopic) {
            return List.copyOf(routes);
        }
        if (Arrays.stream(Dataset.values()).anyMatch(other -> other != dataset && connector.reads(other.topic()))) {
            // Its tables mix the rows of several data sets.
            dataset.columns().forEach(column -> changed.put(column, "topics"));
            return List.of();
        }
        // Without a route, each of its tables gets every row.
        return known.size() < 2 || !connector.get("iceberg.tables.route-field").isEmpty()
                ? known
                : List.of(known.contains(dataset.table()) ? dataset.table() : known.get(0));
    }
}
