package io.bidlake.provision.connector;

import io.bidlake.connect.RouteToTable;
import io.bidlake.services.connect.ConnectorConfig;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Settings that the Iceberg sink accepts, and under which it loses or doubles rows without an error. */
final class SinkHazards {
    private SinkHazards() {}

    static List<String> of(ConnectorConfig config) {
        Map<String, Boolean> hazards = new LinkedHashMap<>();
        hazards.put(
                "consumer.override.isolation.level must be read_committed, or the rows of aborted transactions reach the table too",
                !config.get("consumer.override.isolation.level").equals("read_committed"));
        hazards.put(
                "iceberg.kafka.auto.offset.reset must be earliest, or a new coordinator can miss files that are already written",
                !config.get("iceberg.kafka.auto.offset.reset").equals("earliest"));
        hazards.put(
                "errors.tolerance=all without errors.deadletterqueue.topic.name drops bad records without a trace",
                config.get("errors.tolerance").equalsIgnoreCase("all")
                        && config.deadLetterTopic().isEmpty());
        hazards.put(
                "set either topics or topics.regex",
                config.topics().isEmpty() == config.get("topics.regex").isEmpty());
        String routeField = config.get("iceberg.tables.route-field");
        Optional<ConnectorConfig> router = config.router();
        hazards.put(
                "the sink drops a record whose " + routeField
                        + " is null or names no table; fill that field with RouteToTable, and set iceberg.tables.dynamic-enabled=true",
                !routeField.isEmpty()
                        && !(config.isSet("iceberg.tables.dynamic-enabled")
                                && router.filter(each -> each.options()
                                                .getOrDefault(RouteToTable.ROUTE_FIELD, "_table")
                                                .equals(routeField))
                                        .isPresent()));
        hazards.put(
                "RouteToTable has no effect without iceberg.tables.route-field",
                router.isPresent() && routeField.isEmpty());
        hazards.put(
                "the sink drops a record whose table does not exist; list RouteToTable's tables, or set iceberg.tables.auto-create-enabled=true",
                router.filter(each -> each.list(RouteToTable.TABLES).isEmpty()).isPresent()
                        && !config.isSet("iceberg.tables.auto-create-enabled"));
        return hazards.keySet().stream().filter(hazards::get).toList();
    }
}
