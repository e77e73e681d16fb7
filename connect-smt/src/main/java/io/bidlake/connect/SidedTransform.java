package io.bidlake.connect;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.bidlake.connect.fields.Mask;
import io.bidlake.connect.fields.Masker;
import io.bidlake.connect.fields.Selection;
import java.util.Map;
import org.apache.kafka.common.config.AbstractConfig;
import org.apache.kafka.connect.components.Versioned;
import org.apache.kafka.connect.connector.ConnectRecord;
import org.apache.kafka.connect.data.Schema;
import org.apache.kafka.connect.transforms.Transformation;
import org.jspecify.annotations.Nullable;

/** What all transforms here share: a side, a version, and letting an absent key or value through. */
abstract class SidedTransform<R extends ConnectRecord<R>> implements Transformation<R>, Versioned {
    /** A configured transform's work on a record that does not just pass. */
    @FunctionalInterface
    interface Step<R> {
        R apply(R record, @Nullable Schema schema, Object value);
    }

    final Side side;
    private @Nullable Step<R> step;

    SidedTransform(Side side) {
        this.side = side;
    }

    abstract Step<R> configure(AbstractConfig options);

    @Override
    public final void configure(Map<String, ?> settings) {
        step = configure(new AbstractConfig(config(), settings, false));
    }

    @Override
    public final R apply(R record) {
        if (passes(record)) {
            return record;
        }
        return requireNonNull(step, "configure() was not called")
                .apply(record, side.schema(record), requireNonNullElse(side.value(record), Map.of()));
    }

    boolean passes(R record) {
        return side.value(record) == null;
    }

    final Step<R> masking(AbstractConfig options, Mask mask) {
        Masker masker = new Masker(Selection.of(options), mask);
        return (record, schema, value) -> side.replace(record, masker.apply(schema, value, true));
    }

    @Override
    public final String version() {
        return PluginVersion.get();
    }

    @Override
    public final void close() {}
}
