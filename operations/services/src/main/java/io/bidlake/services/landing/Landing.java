package io.bidlake.services.landing;

import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import io.bidlake.schemas.Dataset;
import io.bidlake.services.connect.ConnectorConfig;
import io.bidlake.services.connect.Secrets;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * What one configuration of a connector does to a data set. It is stored as JSON of these names.
 *
 * @param changed the shipped columns that do not reach the table as the job wrote them, each with the transform at fault
 * @param replaced those of them that get another value, and not just none
 * @param chain the options of its transforms if they drop rows, without secrets
 */
@JsonIgnoreProperties(ignoreUnknown = true)
public record Landing(
        String connector,
        List<String> tables,
        @Nullable OpenRoute openRoute,
        Map<String, String> changed,
        Set<String> replaced,
        Drops drops,
        Map<String, String> chain) {
    /** A router that makes a table for every value: the form of their names, and the property that marks its snapshots. */
    public record OpenRoute(String format, String mark) {}

    /** Which rows it may filter out. */
    public enum Drops {
        NOTHING,
        TESTS,
        ANY
    }

    public static Landing of(ConnectorConfig connector, Dataset dataset) {
        return Probe.of(connector, dataset);
    }

    static Map<String, String> chainOf(ConnectorConfig connector) {
        Map<String, String> chain = new TreeMap<>(connector.options());
        chain.keySet().removeIf(option -> !option.matches("(transforms|predicates)(\\..*)?"));
        chain.replaceAll((option, value) -> Secrets.isLiteral(option, value) ? "${hidden}" : value);
        return chain;
    }
}
