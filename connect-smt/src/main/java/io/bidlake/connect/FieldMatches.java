package io.bidlake.connect;

import static java.util.Objects.requireNonNull;

import io.bidlake.connect.fields.Condition;
import io.bidlake.connect.fields.Options;
import java.util.Map;
import org.apache.kafka.common.config.AbstractConfig;
import org.apache.kafka.common.config.ConfigDef;
import org.apache.kafka.common.config.ConfigDef.Importance;
import org.apache.kafka.common.config.ConfigDef.Type;
import org.apache.kafka.connect.components.Versioned;
import org.apache.kafka.connect.connector.ConnectRecord;
import org.apache.kafka.connect.transforms.predicates.Predicate;
import org.jspecify.annotations.Nullable;

/** A predicate on a record's fields. A tombstone never matches. */
public abstract class FieldMatches<R extends ConnectRecord<R>> implements Predicate<R>, Versioned {
    private static final String WHEN = "when";

    private final Side side;
    private @Nullable Condition condition;

    FieldMatches(Side side) {
        this.side = side;
    }

    @Override
    public ConfigDef config() {
        return new ConfigDef()
                .define(
                        WHEN,
                        Type.STRING,
                        ConfigDef.NO_DEFAULT_VALUE,
                        Options.parsedBy(text -> Condition.parse((String) text)),
                        Importance.HIGH,
                        "The condition, such as `device_geo_country in ('DEU', 'FRA')`.");
    }

    @Override
    public void configure(Map<String, ?> settings) {
        condition = Condition.parse(new AbstractConfig(config(), settings, false).getString(WHEN));
    }

    @Override
    public boolean test(R record) {
        Object value = side.value(record);
        return value != null
                && requireNonNull(condition, "configure() was not called").holds(side.schema(record), value);
    }

    @Override
    public String version() {
        return PluginVersion.get();
    }

    @Override
    public void close() {}

    /** Tests the record's key. */
    public static final class Key<R extends ConnectRecord<R>> extends FieldMatches<R> {
        public Key() {
            super(Side.KEY);
        }
    }

    /** Tests the record's value. */
    public static final class Value<R extends ConnectRecord<R>> extends FieldMatches<R> {
        public Value() {
            super(Side.VALUE);
        }
    }
}
