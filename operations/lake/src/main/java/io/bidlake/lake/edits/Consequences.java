package io.bidlake.lake.edits;

import static java.util.Objects.requireNonNull;

import io.bidlake.lake.FactTable;
import io.bidlake.schemas.Dataset;
import io.bidlake.services.connect.ConnectorConfig;
import io.bidlake.services.landing.Landing;
import io.bidlake.services.landing.Landings;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Says what a connector's configuration would stop from working. */
public final class Consequences {
    private static final List<String> COUNTED =
            List.of("received_at", "source_row_index", "is_late", "publisher_id", "source_topic", "reason");

    /** A view or a route of the API, and which columns it reads. */
    private record Reader(String name, Predicate<Dataset> readsDataset, Predicate<String> readsColumn) {}

    private static final List<Reader> READERS = List.of(
            new Reader("the views db.metrics_* and the API's metrics", Dataset.METRIC_DELTAS::equals, column -> true),
            new Reader("/api/v1/alerts", Dataset.ALERTS::equals, column -> true),
            new Reader(
                    "/api/v1/funnel",
                    dataset -> isFact(dataset) && dataset != Dataset.NO_BIDS && dataset != Dataset.TRACKING_EVENTS,
                    List.of("event_timestamp", "is_test", "source_row_index")::contains),
            new Reader(
                    "db.data_quality and /api/v1/data-quality",
                    dataset -> isFact(dataset) || dataset == Dataset.REJECTED_EVENTS,
                    COUNTED::contains),
            new Reader(
                    "db.data_warnings",
                    Consequences::isFact,
                    List.of("received_at", "publisher_id", "warnings")::contains),
            new Reader(
                    "db.ctr_by_campaign",
                    List.of(Dataset.IMPRESSIONS, Dataset.CLICKS)::contains,
                    List.of("impression_id", "click_id", "campaign_id", "event_timestamp", "is_test")::contains),
            new Reader(
                    "replay and erase",
                    Dataset.REJECTED_EVENTS::equals,
                    List.of("payload", "record_timestamp", "source_topic", "source_partition", "source_offset")
                            ::contains));

    private Consequences() {}

    private static boolean isFact(Dataset dataset) {
        return FactTable.of(dataset).isPresent();
    }

    public static List<String> of(ConnectorConfig connector, @Nullable Landings landings) {
        List<String> lines = new ArrayList<>();
        Map<Dataset, Landing> own = Landings.of(connector, landings);
        String subject = "Connector " + connector.get("name") + " ";
        for (Dataset dataset : Dataset.values()) {
            Landing landing = own.get(dataset);
            if (landing != null) {
                of(landing, dataset).forEach(line -> lines.add(subject + line));
            } else if (connector.isIcebergSink() && connector.reads(dataset.topic())) {
                lines.add(subject + "makes a copy of " + dataset.topic()
                        + ", which the views, the audit and the bill leave out.");
            }
        }
        return lines;
    }

    private static List<String> of(Landing landing, Dataset dataset) {
        List<String> lines = new ArrayList<>();
        if (!landing.tables().isEmpty() && !landing.tables().equals(List.of(dataset.table()))) {
            lines.add("puts its rows in " + String.join(", ", landing.tables()) + ". The commands and " + dataset.view()
                    + " follow them; your own queries of " + dataset.table() + " do not.");
        }
        List<Use> harmed = Stream.of(Use.values())
                .filter(use -> Damage.harms(landing, dataset, use))
                .toList();
        List<String> columns = new ArrayList<>(
                harmed.stream().flatMap(use -> use.columns(dataset).stream()).toList());
        List<String> misled = new ArrayList<>();
        for (Reader reader : READERS) {
            List<String> read = landing.changed().keySet().stream()
                    .filter(reader.readsColumn())
                    .toList();
            if (reader.readsDataset().test(dataset) && (!read.isEmpty() || landing.drops() == Landing.Drops.ANY)) {
                misled.add(reader.name());
                columns.addAll(read);
            }
        }
        if (!harmed.isEmpty() || !misled.isEmpty()) {
            lines.add(deed(landing, columns, true) + "."
                    + (harmed.isEmpty()
                            ? ""
                            : "\n    STOPS WORKING, until the edit is taken back and its rows are repaired: "
                                    + harmed.stream()
                                            .flatMap(use -> use.stops().stream())
                                            .distinct()
                                            .collect(Collectors.joining(", ")))
                    + (misled.isEmpty() ? "" : "\n    WRONG OR INCOMPLETE: " + String.join(", ", misled)));
        }
        if (landing.drops() == Landing.Drops.TESTS || (landing.drops() == Landing.Drops.ANY && harmed.isEmpty())) {
            lines.add("filters " + (landing.drops() == Landing.Drops.TESTS ? "tests" : "rows")
                    + " out. verify accounts for them, and settlement cannot join a late event to one.");
        }
        return lines;
    }

    /** What it does to those columns, or else to the rows. */
    static String deed(Landing landing, List<String> columns, boolean isPresent) {
        Map<String, List<String>> byTransform = landing.changed().keySet().stream()
                .filter(columns::contains)
                .collect(Collectors.groupingBy(
                        column -> requireNonNull(landing.changed().get(column)), TreeMap::new, Collectors.toList()));
        return byTransform.isEmpty()
                ? (isPresent ? "filters" : "filtered") + " out rows that may not be tests"
                : (isPresent ? "changes or drops " : "changed or dropped ")
                        + byTransform.entrySet().stream()
                                .map(transform ->
                                        String.join(", ", transform.getValue()) + " (in " + transform.getKey() + ")")
                                .collect(Collectors.joining(" and "));
    }
}
