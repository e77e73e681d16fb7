package io.bidlake.job.alerts;

import io.bidlake.job.alerts.Alert.Type;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;

/** Judges one minute against the minutes before it that had impressions. */
final class Anomalies {
    private static final int LEAST_SAMPLES = 10;
    private static final long LEAST_IMPRESSIONS_FOR_CTR = 1_000;
    private static final double WARNING_SIGMAS = 3;
    private static final double CRITICAL_SIGMAS = 5;
    private static final double SPEND_FACTOR = 3;
    /** Below this, one dear impression triples a small campaign's minute. */
    private static final double LEAST_SPEND = 1;

    private static final double LEAST_USUAL_IMPRESSIONS_FOR_STOP = 100;
    private static final double SURGE_FACTOR = 5;
    private static final double SURGE_CTR_SHARE = 0.1;

    private Anomalies() {}

    static List<Alert> in(long minute, Sample now, Collection<Sample> before) {
        List<Sample> samples =
                before.stream().filter(sample -> sample.impressions() > 0).toList();
        if (samples.size() < LEAST_SAMPLES) {
            return List.of();
        }
        Sample total = samples.stream().reduce(Sample.NONE, Sample::plus);
        double usualImpressions = (double) total.impressions() / samples.size();
        double usualSpend = total.spend() / samples.size();
        List<Alert> alerts = new ArrayList<>();
        if (now.impressions() == 0 && usualImpressions > LEAST_USUAL_IMPRESSIONS_FOR_STOP) {
            alerts.add(new Alert(Type.IMPRESSIONS_STOPPED, true, minute, 0, usualImpressions));
        }
        if (now.spend() > SPEND_FACTOR * usualSpend && now.spend() >= LEAST_SPEND) {
            alerts.add(new Alert(Type.SPEND_SPIKE, false, minute, now.spend(), usualSpend));
        }
        if (now.impressions() > LEAST_IMPRESSIONS_FOR_CTR) {
            double sigmas = (now.ctr() - total.ctr()) / sigma(samples, total, now.impressions());
            if ((double) now.impressions() >= SURGE_FACTOR * usualImpressions
                    && now.ctr() < SURGE_CTR_SHARE * total.ctr()) {
                alerts.add(new Alert(Type.TRAFFIC_SURGE, true, minute, (double) now.impressions(), usualImpressions));
            } else if (Math.abs(sigmas) > WARNING_SIGMAS) {
                alerts.add(new Alert(
                        sigmas < 0 ? Type.CTR_DROP : Type.CTR_SPIKE,
                        Math.abs(sigmas) > CRITICAL_SIGMAS,
                        minute,
                        now.ctr(),
                        total.ctr()));
            }
        }
        return alerts;
    }

    /** The spread of the samples, but no less than chance alone gives: a few samples can agree by luck. */
    private static double sigma(List<Sample> samples, Sample total, long impressions) {
        // Weighted, so that a minute with a handful of impressions does not blunt the test.
        double variance = samples.stream()
                        .mapToDouble(sample -> (double) sample.impressions() * Math.pow(sample.ctr() - total.ctr(), 2))
                        .sum()
                / (double) total.impressions();
        double rate = Math.min(0.5, Math.max(total.ctr(), 1.0 / (double) impressions));
        return Math.sqrt(Math.max(variance, rate * (1 - rate) / (double) impressions));
    }
}
