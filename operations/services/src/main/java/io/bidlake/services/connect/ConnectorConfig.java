package io.bidlake.services.connect;

import io.bidlake.schemas.Dataset;
import io.bidlake.settings.Profile;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** A connector's options, with the meanings that Connect and the Iceberg sink give them. */
public record ConnectorConfig(Map<String, String> options) {

    private static final Pattern VARIABLE = Pattern.compile("\\$\\{env:(\\w+)}");

    /** With the {@code env} provider's placeholders filled, where their variables are known. */
    public ConnectorConfig resolved(Map<String, String> variables) {
        Map<String, String> resolved = new LinkedHashMap<>(options);
        resolved.replaceAll((name, value) -> VARIABLE.matcher(value)
                .replaceAll(found -> Matcher.quoteReplacement(variables.getOrDefault(found.group(1), found.group()))));
        return new ConnectorConfig(resolved);
    }

    public String get(String option) {
        return options.getOrDefault(option, "").strip();
    }

    public List<String> list(String option) {
        return Pattern.compile(",")
                .splitAsStream(get(option))
                .map(String::strip)
                .filter(item -> !item.isEmpty())
                .toList();
    }

    /** The options under the prefix, without it. */
    public Map<String, String> under(String prefix) {
        return new Profile(options).asWritten(prefix);
    }

    /** Confluent's converter and ours read the same bytes. */
    public boolean readsAvro() {
        return get("value.converter").endsWith("AvroConverter");
    }

    public boolean isIcebergSink() {
        return get("connector.class").endsWith("IcebergSinkConnector")
                || get("connector.class").equals("IcebergSink");
    }

    public List<String> topics() {
        return list("topics");
    }

    public String group() {
        return options.getOrDefault("consumer.override.group.id", "connect-" + get("name"));
    }

    /** The name by which the Iceberg sink knows itself. */
    public String sinkGroup() {
        return options.getOrDefault("iceberg.connect.group-id", "connect-" + get("name"));
    }

    /** In the summary of each snapshot that it commits. */
    public String offsetsProperty() {
        return "kafka.connect.offsets." + controlTopic() + "." + sinkGroup();
    }

    public String coordinatorGroup() {
        return sinkGroup() + "-coord";
    }

    public String controlTopic() {
        return options.getOrDefault("iceberg.control.topic", "control-iceberg");
    }

    public Optional<String> deadLetterTopic() {
        return Optional.of(get("errors.deadletterqueue.topic.name")).filter(topic -> !topic.isEmpty());
    }

    public boolean isSet(String flag) {
        return Boolean.parseBoolean(get(flag));
    }

    /** The options of each of its transforms. */
    public List<ConnectorConfig> transforms() {
        return list("transforms").stream()
                .map(alias -> new ConnectorConfig(under("transforms." + alias + ".")))
                .toList();
    }

    /** The options of its RouteToTable transform, if it has one. */
    public Optional<ConnectorConfig> router() {
        return transforms().stream()
                .filter(transform -> transform.get("type").startsWith("io.bidlake.connect.RouteToTable"))
                .findFirst();
    }

    /** Those that it lists, and the job's that its pattern matches. */
    public List<String> knownTopics() {
        return Stream.concat(
                        topics().stream(),
                        Arrays.stream(Dataset.values()).map(Dataset::topic).filter(this::reads))
                .distinct()
                .toList();
    }

    public boolean reads(String topic) {
        return topics().contains(topic) || (!get("topics.regex").isEmpty() && topic.matches(get("topics.regex")));
    }

    /** Whether the table is a known one, or has a name that its router could make. */
    public boolean mayFill(String table) {
        return knownTables().contains(table)
                || openFormat().filter(format -> hasForm(table, format)).isPresent();
    }

    public static boolean hasForm(String table, String format) {
        return table.matches("\\Q" + format.replace("{}", "\\E.*\\Q") + "\\E");
    }

    /** The form of the tables' names, if its router makes one for every value. */
    public Optional<String> openFormat() {
        return router().filter(router -> router.list("tables").isEmpty()).map(router -> router.get("table.format"));
    }

    /** Its tables; with a router, those that it is known to route to. */
    public List<String> knownTables() {
        return !isSet("iceberg.tables.dynamic-enabled")
                ? list("iceberg.tables")
                : router().stream()
                        .flatMap(router ->
                                Stream.concat(router.list("tables").stream(), Stream.of(router.get("fallback"))))
                        .toList();
    }
}
