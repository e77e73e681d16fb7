package io.bidlake.job.billing;

import io.bidlake.schemas.Measures;

/** What events add to the metrics, and the part of it that may not be billed. */
record Sums(Measures gross, Measures unbillable) {
    Sums plus(Sums other) {
        return new Sums(gross.plus(other.gross), unbillable.plus(other.unbillable));
    }
}
