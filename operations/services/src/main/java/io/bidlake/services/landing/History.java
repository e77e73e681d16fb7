package io.bidlake.services.landing;

import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import com.fasterxml.jackson.databind.annotation.JsonDeserialize;
import io.bidlake.schemas.Dataset;
import io.bidlake.services.connect.ConnectorConfig;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The landings that a data set has had. It is stored as JSON of these names, with times in Unix milliseconds.
 *
 * @param tables all that have been given its rows, oldest first
 * @param fingerprints of each connector's present options, so that they are tried only once
 * @param seen the time of the last change to them
 */
@JsonIgnoreProperties(ignoreUnknown = true)
record History(
        List<Period> periods,
        @JsonDeserialize(as = LinkedHashSet.class) Set<String> tables,
        Map<String, Integer> fingerprints,
        long seen) {
    static final History NONE = new History(List.of(), Set.of(), Map.of(), 0);

    /** Another connector of its topic makes a copy, whose rows must not count twice. */
    private boolean belongs(Landing landing, Dataset dataset) {
        Predicate<Period> isIts = period -> period.landing().connector().equals(landing.connector());
        return landing.connector().equals(dataset.connector())
                || landing.tables().contains(dataset.table())
                || (periods.stream().anyMatch(isIts)
                        && periods.stream().filter(Period::isInForce).allMatch(isIts));
    }

    /** The connector is null once it is deleted. If it is the data set's only one, it need not show that it belongs. */
    History after(long time, String name, @Nullable ConnectorConfig connector, Dataset dataset, boolean isOnlyOne) {
        Map<String, Integer> prints = new TreeMap<>(fingerprints);
        Landing landing = null;
        if (connector != null && connector.isIcebergSink() && connector.reads(dataset.topic())) {
            prints.put(name, fingerprint(connector, dataset));
            if (prints.equals(fingerprints) && !isOnlyOne) {
                return this;
            }
            landing = Landing.of(connector, dataset);
        } else if (prints.remove(name) == null) {
            return this;
        }
        List<Period> next = new ArrayList<>(periods);
        Period present = periods.stream()
                .filter(period ->
                        period.isInForce() && period.landing().connector().equals(name))
                .findFirst()
                .orElse(null);
        if (present == null || !present.landing().equals(landing)) {
            next.replaceAll(
                    period -> period.equals(present) ? new Period(period.from(), time, period.landing()) : period);
            if (landing != null && (isOnlyOne || belongs(landing, dataset))) {
                // What came before the first is not known.
                next.add(new Period(periods.isEmpty() ? 0 : time, 0, landing));
            }
        }
        return new History(next, tables, prints, time)
                .with(next.stream()
                        .flatMap(period -> period.landing().tables().stream())
                        .toList());
    }

    History with(List<String> moreTables) {
        Set<String> all = new LinkedHashSet<>(tables);
        all.addAll(moreTables);
        return new History(periods, all, fingerprints, seen);
    }

    private static int fingerprint(ConnectorConfig connector, Dataset dataset) {
        return List.of(
                        Landing.chainOf(connector).toString(),
                        connector.get("topics"),
                        connector.get("topics.regex"),
                        connector.get("iceberg.tables.route-field"),
                        connector.knownTables(),
                        connector.offsetsProperty(),
                        dataset.columns())
                .hashCode();
    }
}
