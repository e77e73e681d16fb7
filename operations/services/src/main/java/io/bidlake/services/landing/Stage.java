package io.bidlake.services.landing;

import io.bidlake.services.connect.Chain;
import io.bidlake.services.connect.ConnectorConfig;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import org.apache.kafka.common.config.ConfigException;

/** One transform of a connector. */
record Stage(ConnectorConfig connector, String alias) {
    /** These only read the fields that they name. */
    private static final Pattern READERS = Pattern.compile("io\\.bidlake\\.connect\\.(Validate|RouteToTable)\\b.*");

    /** These give the same answer for every row of a topic. */
    private static final Pattern CONSTANT = Pattern.compile(".*\\.(TopicNameMatches|RecordIsTombstone|HasHeaderKey)");

    private static final Pattern ONLY_TESTS =
            Pattern.compile("(?is)is_test\\??( *= *(true|1))?( +and +(?!.*\\bor\\b).*)?");
    private static final Pattern ALL_BUT_TESTS =
            Pattern.compile("(?i)not +is_test\\??|is_test\\?? *(= *(false|0)|!= *(true|1))");

    static List<Stage> of(ConnectorConfig connector) {
        return connector.list("transforms").stream()
                .map(alias -> new Stage(connector, alias))
                .toList();
    }

    private ConnectorConfig options() {
        return new ConnectorConfig(connector.under("transforms." + alias + "."));
    }

    private ConnectorConfig predicate() {
        return new ConnectorConfig(connector.under("predicates." + options().get("predicate") + "."));
    }

    private boolean hasVaryingPredicate() {
        return !options().get("predicate").isEmpty()
                && !CONSTANT.matcher(predicate().get("type")).matches();
    }

    /** Whether it works on some rows and not on others. */
    boolean isConditional() {
        return hasVaryingPredicate() || !options().get("when").isEmpty();
    }

    /** Whether its condition holds for nothing but tests. */
    boolean takesOnlyTests() {
        return predicate().get("type").equals("io.bidlake.connect.FieldMatches$Value")
                && (options().isSet("negate") ? ALL_BUT_TESTS : ONLY_TESTS)
                        .matcher(predicate().get("when"))
                        .matches();
    }

    /** Empty if it cannot be run here, as a third party's cannot without its jars. */
    Optional<Chain> load(boolean withoutConditions) {
        Map<String, String> alone = new HashMap<>(connector.options());
        alone.put("transforms", alias);
        // A worker also knows a plugin by its class's simple name.
        alone.computeIfPresent(
                "transforms." + alias + ".type",
                (option, type) -> type.contains(".") ? type : "org.apache.kafka.connect.transforms." + type);
        if (withoutConditions) {
            alone.remove("transforms." + alias + ".when");
            if (hasVaryingPredicate()) {
                alone.remove("transforms." + alias + ".predicate");
            }
        }
        try {
            return Optional.of(new Chain(new ConnectorConfig(alone)));
        } catch (ConfigException e) {
            return Optional.empty();
        }
    }

    /** A guess from its options, for where it cannot be run. */
    boolean seemsToChange(String column) {
        ConnectorConfig transform = options();
        return !READERS.matcher(transform.get("type")).matches()
                && transform.options().keySet().stream()
                        .filter(option ->
                                !List.of("when", "keep.unless", "predicate").contains(option)
                                        && !transform.get(option).isEmpty())
                        .anyMatch(option -> List.of(transform.get(option).split("[\\s,:]+", -1))
                                        .contains(column)
                                != option.equals("include"));
    }
}
