package io.bidlake.collector;

import io.prometheus.metrics.core.metrics.Counter;
import io.prometheus.metrics.core.metrics.GaugeWithCallback;
import io.prometheus.metrics.expositionformats.PrometheusTextFormatWriter;
import io.prometheus.metrics.model.registry.PrometheusRegistry;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.Locale;
import java.util.function.DoubleSupplier;

/** The collector's metrics, for Prometheus. No label's value comes from a caller. */
final class CollectorMetrics {
    private final PrometheusRegistry registry = new PrometheusRegistry();
    private final Counter calls = Counter.builder()
            .name("bidlake_collector_calls_total")
            .help("Calls, by what became of them.")
            .labelNames("kind", "outcome")
            .withoutExemplars()
            .register(registry);
    private final Counter unreadablePrices = Counter.builder()
            .name("bidlake_collector_unreadable_prices_total")
            .help("Prices that were not as exchanges.json says, and left their impressions unpriced.")
            .labelNames("exchange")
            .withoutExemplars()
            .register(registry);

    CollectorMetrics(Spool spool, Exchanges exchanges) {
        // A series that first appears at 1 has not increased, to Prometheus.
        for (Outcome outcome : Outcome.values()) {
            NoticeKind.ALL.forEach(kind -> calls.initLabelValues(kind.name(), label(outcome)));
        }
        exchanges.formats().keySet().forEach(unreadablePrices::initLabelValues);
        gauge("spool_bytes", "What Kafka does not have yet.", () -> (double) spool.bytes());
        gauge("spool_limit_bytes", "The spool's size when it is full.", () -> (double) spool.limit());
        gauge("spool_age_seconds", "How long the oldest call has waited for Kafka.", () ->
                (double) spool.age().toSeconds());
    }

    void gauge(String name, String help, DoubleSupplier value) {
        GaugeWithCallback.builder()
                .name("bidlake_collector_" + name)
                .help(help)
                .callback(gauge -> gauge.call(value.getAsDouble()))
                .register(registry);
    }

    void count(NoticeKind kind, Outcome outcome) {
        calls.labelValues(kind.name(), label(outcome)).inc();
    }

    void countUnreadablePrice(String exchange) {
        unreadablePrices.labelValues(exchange).inc();
    }

    byte[] scrape() throws IOException {
        ByteArrayOutputStream text = new ByteArrayOutputStream();
        PrometheusTextFormatWriter.create().write(text, registry.scrape());
        return text.toByteArray();
    }

    private static String label(Outcome outcome) {
        return outcome.name().toLowerCase(Locale.ROOT);
    }
}
