package io.bidlake.api.http;

import static java.util.Objects.requireNonNullElse;

import io.bidlake.api.query.Freshness;
import io.javalin.http.Context;
import io.prometheus.metrics.core.metrics.GaugeWithCallback;
import io.prometheus.metrics.core.metrics.Histogram;
import io.prometheus.metrics.expositionformats.PrometheusTextFormatWriter;
import io.prometheus.metrics.model.registry.PrometheusRegistry;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Optional;

/** The service's own metrics, for Prometheus. */
public final class Telemetry {
    /** The request's attribute with its route's pattern. Paths themselves would make a series for every campaign. */
    public static final String ROUTE = "route";

    private final PrometheusRegistry registry = new PrometheusRegistry();
    private final Histogram requests = Histogram.builder()
            .name("bidlake_api_request_seconds")
            .help("How long requests took.")
            .labelNames("route", "status")
            .classicOnly()
            .register(registry);

    public Telemetry(Freshness freshness) {
        GaugeWithCallback.builder()
                .name("bidlake_api_freshness_seconds")
                .help("How far behind the metrics are.")
                .callback(gauge -> Optional.ofNullable(
                                freshness.measured(() -> true).freshnessSeconds())
                        .ifPresent(seconds -> gauge.call(seconds.doubleValue())))
                .register(registry);
    }

    public void record(Context context, float millis) {
        requests.labelValues(
                        requireNonNullElse(context.<String>attribute(ROUTE), "other"),
                        Integer.toString(context.statusCode()))
                .observe(millis / 1000.0);
    }

    public void scrape(Call call) {
        ByteArrayOutputStream text = new ByteArrayOutputStream();
        try {
            PrometheusTextFormatWriter.create().write(text, registry.scrape());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        call.reply(PrometheusTextFormatWriter.CONTENT_TYPE, text.toByteArray());
    }
}
