package io.bidlake.watch;

import io.bidlake.lake.maintain.UpkeepRecord;
import io.bidlake.lake.maintain.Verified;
import io.bidlake.lake.settle.Provisional;
import io.bidlake.services.FlinkApi;
import io.bidlake.watch.delivery.Health;
import io.prometheus.metrics.expositionformats.PrometheusTextFormatWriter;
import io.prometheus.metrics.model.snapshots.CounterSnapshot;
import io.prometheus.metrics.model.snapshots.GaugeSnapshot;
import io.prometheus.metrics.model.snapshots.Labels;
import io.prometheus.metrics.model.snapshots.MetricSnapshot;
import io.prometheus.metrics.model.snapshots.MetricSnapshots;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;

/** A {@link Status}, and how the deliveries fare, as Prometheus metrics. */
public final class PrometheusText {
    private static final String CONNECTOR = "connector ";

    private final List<MetricSnapshot> metrics = new ArrayList<>();

    private PrometheusText() {}

    public static byte[] of(Status status, List<Health.Reading> deliveries) throws IOException {
        PrometheusText text = new PrometheusText();
        List<Status.Reader> connectors = status.readers().stream()
                .filter(reader -> reader.name().startsWith(CONNECTOR))
                .toList();
        Function<Status.Reader, Labels> connector =
                reader -> Labels.of("connector", reader.name().substring(CONNECTOR.length()));
        Function<Status.TableStatus, Labels> table = each -> Labels.of("table", each.name());
        text.gauge(
                "problems",
                "Problems that bidlake status names.",
                status.problems().size());
        text.gauge(
                "lag_records",
                "Offsets that a reader has yet to read.",
                status.readers(),
                reader -> Labels.of("reader", reader.name()),
                Status.Reader::lag);
        text.gauge(
                "connector_failed",
                "1 if the connector or a task of it has failed.",
                connectors,
                connector,
                reader -> reader.state().equals("failed") ? 1 : 0);
        text.gauge(
                "dead_letters",
                "Records in the connector's dead-letter topic.",
                connectors,
                connector,
                Status.Reader::deadLetters);
        text.gauge(
                "table_freshness_seconds",
                "How long the oldest message on its way to the table has waited.",
                status.tables(),
                table,
                Status.TableStatus::freshnessSeconds);
        text.gauge("table_rows", "Rows in the table.", status.tables(), table, Status.TableStatus::rows);
        text.gauge("table_files", "Data files of the table.", status.tables(), table, Status.TableStatus::files);
        if (status.job() != null) {
            text.addJob(status.job());
        }
        if (status.provisional() != null) {
            text.addProvisional(status.provisional());
        }
        if (status.upkeep() != null) {
            text.addUpkeep(status.upkeep().rounds(), status.upkeep().verified());
        }
        text.addDeliveries(deliveries);
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        PrometheusTextFormatWriter.create().write(bytes, new MetricSnapshots(text.metrics));
        return bytes.toByteArray();
    }

    private void addDeliveries(List<Health.Reading> deliveries) {
        Function<Health.Reading, Labels> labels = each -> Labels.of("kind", each.kind(), "name", each.name());
        gauge(
                "delivery_failing",
                "1 while something for the receiver or report has failed, and waits for its next try.",
                deliveries,
                labels,
                each -> each.isFailing() ? 1 : 0);
        counter("delivery_sent", "Messages and files that were taken.", deliveries, labels, Health.Reading::delivered);
        counter("delivery_dropped", "Those that were given up.", deliveries, labels, Health.Reading::dropped);
    }

    private void addProvisional(Provisional provisional) {
        Function<Provisional.Doubt, Labels> kind = doubt -> Labels.of("kind", doubt.kind());
        gauge(
                "provisional_events",
                "Events of the last day's arrivals whose bill is in doubt.",
                provisional.doubts(),
                kind,
                Provisional.Doubt::events);
        gauge(
                "provisional_spend_usd",
                "Their spend.",
                provisional.doubts(),
                kind,
                doubt -> doubt.spend().doubleValue());
        gauge(
                "provisional_revenue_usd",
                "Their revenue.",
                provisional.doubts(),
                kind,
                doubt -> doubt.revenue().doubleValue());
        gauge(
                "settled_until_seconds",
                "All that reached Kafka before this Unix time is settled; 0 before the first settlement.",
                provisional.settledUntil() == null
                        ? 0
                        : Instant.parse(provisional.settledUntil()).getEpochSecond());
    }

    private void addUpkeep(UpkeepRecord rounds, Verified verified) {
        gauge(
                "upkeep_succeeded_seconds",
                "The Unix time at which a round of upkeep last succeeded; 0 before the first.",
                rounds.succeededAt());
        gauge("upkeep_round_seconds", "How long that round took.", rounds.seconds());
        gauge(
                "verified_until_seconds",
                "The Unix time up to which the days are verified; 0 before the first.",
                verified.until());
        gauge(
                "verification_failed",
                "1 if the next day has failed, or for a day after messages went unverified.",
                verified.problem(Instant.now()).isPresent() ? 1 : 0);
    }

    private void gauge(String name, String help, Number value) {
        gauge(name, help, List.of(value), each -> Labels.EMPTY, Number::doubleValue);
    }

    private void counter(String name, String help, Number value) {
        counter(name, help, List.of(value), each -> Labels.EMPTY, Number::doubleValue);
    }

    private void addJob(FlinkApi.Job job) {

        gauge("job_checkpoint_seconds", "How long the last checkpoint took.", job.checkpointSeconds());
        gauge("job_checkpoint_bytes", "Size of the job's state.", job.checkpointBytes());
        counter("job_checkpoints_completed", "Checkpoints that completed.", job.checkpointsCompleted());
        counter("job_checkpoints_failed", "Checkpoints that failed.", job.checkpointsFailed());
        job.counts().stream()
                .collect(Collectors.groupingBy(FlinkApi.Count::name))
                .forEach((name, counts) -> counter(
                        "job_" + name,
                        "Messages " + name + " since the job's start.",
                        counts,
                        count -> count.reason().isEmpty()
                                ? Labels.of("topic", count.topic())
                                : Labels.of("topic", count.topic(), "reason", count.reason()),
                        FlinkApi.Count::value));
    }

    private <T> void gauge(
            String name, String help, List<T> items, Function<T, Labels> labels, ToDoubleFunction<T> value) {
        GaugeSnapshot.Builder gauge =
                GaugeSnapshot.builder().name("bidlake_" + name).help(help);
        items.forEach(item -> gauge.dataPoint(GaugeSnapshot.GaugeDataPointSnapshot.builder()
                .labels(labels.apply(item))
                .value(value.applyAsDouble(item))
                .build()));
        metrics.add(gauge.build());
    }

    private <T> void counter(
            String name, String help, List<T> items, Function<T, Labels> labels, ToDoubleFunction<T> value) {
        CounterSnapshot.Builder counter =
                CounterSnapshot.builder().name("bidlake_" + name).help(help);
        items.forEach(item -> counter.dataPoint(CounterSnapshot.CounterDataPointSnapshot.builder()
                .labels(labels.apply(item))
                .value(value.applyAsDouble(item))
                .build()));
        metrics.add(counter.build());
    }
}
