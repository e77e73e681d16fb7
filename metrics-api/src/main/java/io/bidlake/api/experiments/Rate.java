package io.bidlake.api.experiments;

import org.apache.commons.statistics.distribution.NormalDistribution;

/** Successes out of trials, such as clicks out of impressions, with the statistics that compare two of them. */
record Rate(long successes, long trials) {
    private static final NormalDistribution NORMAL = NormalDistribution.of(0, 1);

    /** With fewer expected in any cell of the table of outcomes, the normal approximation is not to be trusted. */
    private static final int FEWEST_EXPECTED = 5;

    record Interval(double low, double high) {}

    /** Not so where one click leads to several conversions, say. */
    boolean isProportion() {
        return successes >= 0 && successes <= trials;
    }

    double value() {
        return (double) successes / trials;
    }

    /** Wilson's. */
    Interval interval(double confidence) {
        double z = criticalValue(confidence);
        double centre = (successes + z * z / 2) / (trials + z * z);
        double half = z * Math.sqrt(successes * (1 - value()) + z * z / 4) / (trials + z * z);
        return new Interval(Math.max(0, centre - half), Math.min(1, centre + half));
    }

    double liftOver(Rate baseline) {
        return value() / baseline.value() - 1;
    }

    /** Katz's, from the logarithm of the ratio. Both need a success. */
    Interval liftInterval(Rate baseline, double confidence) {
        double error = Math.sqrt((1 - value()) / successes + (1 - baseline.value()) / baseline.successes);
        double factor = Math.exp(criticalValue(confidence) * error);
        double ratio = value() / baseline.value();
        return new Interval(ratio / factor - 1, ratio * factor - 1);
    }

    boolean isEnoughToTest(Rate other) {
        Rate pooled = plus(other);
        return (double) Math.min(trials, other.trials) * Math.min(pooled.successes, pooled.trials - pooled.successes)
                >= (double) FEWEST_EXPECTED * Math.max(1, pooled.trials);
    }

    /** Of the two-sided z-test, with the variance of both together. */
    double pValue(Rate other) {
        double pooled = plus(other).value();
        double error = Math.sqrt(pooled * (1 - pooled) * (1.0 / trials + 1.0 / other.trials));
        return 2 * NORMAL.survivalProbability(Math.abs(value() - other.value()) / error);
    }

    private Rate plus(Rate other) {
        return new Rate(successes + other.successes, trials + other.trials);
    }

    private static double criticalValue(double confidence) {
        return NORMAL.inverseSurvivalProbability((1 - confidence) / 2);
    }
}
