package io.bidlake.generator;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.IntToDoubleFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/** Choices, some likelier than others. */
final class Weighted<T> {
    private final List<T> choices;
    private final double[] cumulative;

    private Weighted(List<T> choices, IntToDoubleFunction weightAt) {
        this.choices = choices;
        this.cumulative =
                IntStream.range(0, choices.size()).mapToDouble(weightAt).toArray();
        Arrays.parallelPrefix(cumulative, Double::sum);
    }

    static <T> Weighted<T> by(ToDoubleFunction<T> weight, List<T> choices) {
        return new Weighted<>(choices, index -> weight.applyAsDouble(choices.get(index)));
    }

    /** The second is half as likely as the first, the third a third, and so on. */
    static <T> Weighted<T> zipf(List<T> choices) {
        return new Weighted<>(choices, index -> 1.0 / (index + 1));
    }

    T pick(SplittableRandom random) {
        int found = Arrays.binarySearch(cumulative, random.nextDouble(cumulative[cumulative.length - 1]));
        return choices.get(found >= 0 ? found : -found - 1);
    }
}
