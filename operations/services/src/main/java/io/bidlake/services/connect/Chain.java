package io.bidlake.services.connect;

import io.bidlake.connect.Validate;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import org.apache.kafka.common.Configurable;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.config.ConfigDef;
import org.apache.kafka.common.config.ConfigException;
import org.apache.kafka.common.utils.Utils;
import org.apache.kafka.connect.errors.DataException;
import org.apache.kafka.connect.sink.SinkRecord;
import org.apache.kafka.connect.transforms.Transformation;
import org.apache.kafka.connect.transforms.predicates.Predicate;

/** A connector's real transforms and predicates, configured and applied as a worker would. */
public final class Chain {
    /** Secrets stay with the worker. What a transform does with one can be shown with any other. */
    private static final String STAND_IN_SECRET = UUID.randomUUID().toString();

    private record Stage(
            String alias, Transformation<SinkRecord> transform, java.util.function.Predicate<SinkRecord> applies) {}

    private final List<Stage> stages = new ArrayList<>();

    @SuppressWarnings("unchecked")
    public Chain(ConnectorConfig config) {
        for (String alias : config.list("transforms")) {
            String prefix = "transforms." + alias + ".";
            Transformation<SinkRecord> transform = instance(config, prefix + "type", Transformation.class);
            configure(transform, transform.config(), config, prefix);
            stages.add(new Stage(alias, transform, predicate(config, prefix)));
        }
    }

    @SuppressWarnings("unchecked")
    private static java.util.function.Predicate<SinkRecord> predicate(ConnectorConfig config, String transformPrefix) {
        String alias = config.get(transformPrefix + "predicate");
        if (alias.isEmpty()) {
            return record -> true;
        }
        if (!config.list("predicates").contains(alias)) {
            throw new ConfigException(
                    transformPrefix + "predicate names '" + alias + "', which predicates does not list");
        }
        String prefix = "predicates." + alias + ".";
        Predicate<SinkRecord> predicate = instance(config, prefix + "type", Predicate.class);
        configure(predicate, predicate.config(), config, prefix);
        boolean negate = Boolean.parseBoolean(config.get(transformPrefix + "negate"));
        return record -> predicate.test(record) != negate;
    }

    public static <T> T instance(ConnectorConfig config, String option, Class<T> type) {
        if (config.get(option).isEmpty()) {
            throw new ConfigException(option + " is not set");
        }
        try {
            return Utils.newInstance(config.get(option), type);
        } catch (ClassNotFoundException | ClassCastException | KafkaException e) {
            throw new ConfigException(
                    option + ": no " + type.getSimpleName() + " " + config.get(option)
                            + " is on the class path. Give its full name, with $Key or $Value if it has them, and add its jars to BIDLAKE_CLASSPATH");
        }
    }

    private static void configure(Configurable plugin, ConfigDef definition, ConnectorConfig config, String prefix) {
        Map<String, String> options = config.under(prefix);
        options.replaceAll(
                (name, value) -> isSecret(definition, name) && value.startsWith("${") ? STAND_IN_SECRET : value);
        try {
            plugin.configure(options);
        } catch (RuntimeException e) {
            throw new ConfigException(prefix + "*: " + e.getMessage());
        }
    }

    private static boolean isSecret(ConfigDef definition, String option) {
        ConfigDef.ConfigKey key = definition.configKeys().get(option);
        return key != null && key.type == ConfigDef.Type.PASSWORD;
    }

    /** Empty if a transform drops the record. */
    public Optional<SinkRecord> apply(SinkRecord input) {
        return apply(input, false);
    }

    /** A made-up value cannot know a rule's ranges, so it is let through them. */
    public Optional<SinkRecord> applyToSample(SinkRecord input) {
        return apply(input, true);
    }

    private Optional<SinkRecord> apply(SinkRecord input, boolean isSample) {
        SinkRecord record = input;
        for (Stage stage : stages) {
            try {
                record = stage.applies().test(record) ? stage.transform().apply(record) : record;
            } catch (RuntimeException e) {
                if (!(isSample && e instanceof Validate.Violation)) {
                    throw new DataException("transform " + stage.alias() + ": " + e.getMessage(), e);
                }
            }
            if (record == null) {
                return Optional.empty();
            }
        }
        return Optional.of(record);
    }
}
