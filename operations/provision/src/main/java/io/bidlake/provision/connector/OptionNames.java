package io.bidlake.provision.connector;

import io.bidlake.services.connect.Chain;
import io.bidlake.services.connect.ConnectorConfig;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.ToIntFunction;
import java.util.regex.Pattern;
import org.apache.commons.text.similarity.LevenshteinDistance;
import org.apache.iceberg.connect.IcebergSinkConfig;
import org.apache.kafka.clients.admin.AdminClientConfig;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.connect.runtime.SinkConnectorConfig;
import org.apache.kafka.connect.storage.Converter;
import org.apache.kafka.connect.transforms.Transformation;
import org.apache.kafka.connect.transforms.predicates.Predicate;

/** Finds options that nothing reads. Connect ignores them in silence, so a misspelt one just has no effect. */
final class OptionNames {
    private static final int CLOSE = 4;
    private static final List<String> OPEN_PREFIXES = List.of(
            "iceberg.catalog.",
            "iceberg.hadoop.",
            "iceberg.tables.auto-create-props.",
            "iceberg.tables.write-props.",
            "key.converter.",
            "header.converter.");
    private static final Pattern PER_TABLE =
            Pattern.compile("iceberg\\.table\\..+\\.(route-regex|id-columns|partition-by|commit-branch)");

    private final Set<String> known =
            new TreeSet<>(SinkConnectorConfig.configDef().names());
    private final List<String> open = new ArrayList<>(OPEN_PREFIXES);

    private OptionNames(ConnectorConfig config) {
        known.addAll(IcebergSinkConfig.CONFIG_DEF.names());
        known.add("config.action.reload");
        Map.of(
                        "consumer",
                        ConsumerConfig.configNames(),
                        "producer",
                        ProducerConfig.configNames(),
                        "admin",
                        AdminClientConfig.configNames())
                .forEach((client, names) -> {
                    add(client + ".override.", names);
                    add("iceberg.kafka.", names);
                });
        for (String alias : config.list("transforms")) {
            String prefix = "transforms." + alias + ".";
            add(prefix, Set.of("type", "predicate", "negate", "plugin.version"));
            add(
                    prefix,
                    Chain.instance(config, prefix + "type", Transformation.class)
                            .config()
                            .names());
        }
        for (String alias : config.list("predicates")) {
            String prefix = "predicates." + alias + ".";
            add(prefix, Set.of("type", "plugin.version"));
            add(
                    prefix,
                    Chain.instance(config, prefix + "type", Predicate.class)
                            .config()
                            .names());
        }
        if (config.get("value.converter").startsWith("io.bidlake.")) {
            add(
                    "value.converter.",
                    Chain.instance(config, "value.converter", Converter.class)
                            .config()
                            .names());
        } else {
            open.add("value.converter.");
        }
    }

    static List<String> misspelt(ConnectorConfig config) {
        OptionNames names = new OptionNames(config);
        // Another connector's own options are not known here.
        return config.options().keySet().stream()
                .filter(option -> config.isIcebergSink() || option.matches("(transforms|predicates|iceberg)\\..*"))
                .filter(option -> !names.isRead(option))
                .map(names::describe)
                .toList();
    }

    private void add(String prefix, Set<String> names) {
        names.forEach(name -> known.add(prefix + name));
    }

    private boolean isRead(String option) {
        return known.contains(option)
                || open.stream().anyMatch(option::startsWith)
                || PER_TABLE.matcher(option).matches();
    }

    private String describe(String option) {
        ToIntFunction<String> distance =
                name -> LevenshteinDistance.getDefaultInstance().apply(option, name);
        String hint = known.stream()
                .min(Comparator.comparingInt(distance))
                .filter(name -> distance.applyAsInt(name) <= CLOSE)
                .map(name -> "; did you mean " + name + "?")
                .orElse(option.matches("(transforms|predicates)\\..*") ? "; is its alias in the list?" : "");
        return "nothing reads the option " + option + hint;
    }
}
