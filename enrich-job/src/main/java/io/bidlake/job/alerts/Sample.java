package io.bidlake.job.alerts;

/** What a campaign did in one minute. */
record Sample(long impressions, long clicks, double spend) {
    static final Sample NONE = new Sample(0, 0, 0);

    Sample plus(Sample other) {
        return new Sample(impressions + other.impressions, clicks + other.clicks, spend + other.spend);
    }

    double ctr() {
        return (double) clicks / (double) impressions;
    }
}
