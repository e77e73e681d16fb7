package io.bidlake.connect;

import io.bidlake.connect.fields.Condition;
import io.bidlake.connect.fields.Mask;
import io.bidlake.connect.fields.Masker;
import io.bidlake.connect.fields.Options;
import io.bidlake.connect.fields.Selection;
import io.bidlake.connect.fields.Values;
import java.math.BigDecimal;
import java.math.RoundingMode;
import org.apache.kafka.common.config.AbstractConfig;
import org.apache.kafka.common.config.ConfigDef;
import org.apache.kafka.common.config.ConfigDef.Importance;
import org.apache.kafka.common.config.ConfigDef.Type;
import org.apache.kafka.connect.connector.ConnectRecord;
import org.jspecify.annotations.Nullable;

/** Nulls or coarsens fields, when a condition on the record holds. */
public abstract class Redact<R extends ConnectRecord<R>> extends SidedTransform<R> {
    private static final String WHEN = "when";
    private static final String ACTION = "action";
    private static final String DECIMAL_PLACES = "decimal.places";
    private static final String TEXT_LENGTH = "text.length";

    Redact(Side side) {
        super(side);
    }

    @Override
    public ConfigDef config() {
        return Selection.options()
                .define(
                        WHEN,
                        Type.STRING,
                        null,
                        Options.parsedBy(text -> Condition.parse((String) text)),
                        Importance.HIGH,
                        "The condition. Without one, every record is redacted.")
                .define(
                        ACTION,
                        Type.STRING,
                        "null",
                        ConfigDef.ValidString.in("null", "coarsen"),
                        Importance.MEDIUM,
                        "`null`, or `coarsen`, which rounds numbers, shortens text, cuts times to the hour and nulls all else.")
                .define(
                        DECIMAL_PLACES,
                        Type.INT,
                        1,
                        ConfigDef.Range.between(-18, 18),
                        Importance.LOW,
                        "Places that a coarsened number keeps. -1 rounds to tens.")
                .define(
                        TEXT_LENGTH,
                        Type.INT,
                        3,
                        ConfigDef.Range.atLeast(0),
                        Importance.LOW,
                        "Characters that coarsened text keeps.");
    }

    @Override
    Step<R> configure(AbstractConfig options) {
        Mask mask = options.getString(ACTION).equals("null")
                ? new Erase()
                : new Coarsen(options.getInt(DECIMAL_PLACES), options.getInt(TEXT_LENGTH));
        if (options.getString(WHEN) == null) {
            return masking(options, mask);
        }
        Condition condition = Condition.parse(options.getString(WHEN));
        Masker masker = new Masker(Selection.of(options), mask);
        return (record, schema, value) ->
                side.replace(record, masker.apply(schema, value, condition.holds(schema, value)));
    }

    private record Erase() implements Mask {
        @Override
        public @Nullable Object apply(Object value) {
            return null;
        }

        @Override
        public boolean takesContainers() {
            return true;
        }
    }

    private record Coarsen(int decimalPlaces, int textLength) implements Mask {
        private static final long HOUR = 3_600_000;

        @Override
        public @Nullable Object apply(Object value) {
            if (value instanceof String text) {
                return text.substring(
                        0, text.offsetByCodePoints(0, Math.min(textLength, text.codePointCount(0, text.length()))));
            } else if (value instanceof java.util.Date time) {
                return new java.util.Date(Math.floorDiv(time.getTime(), HOUR) * HOUR);
            }
            BigDecimal number = value instanceof Number ? Values.number(value) : null;
            // Towards zero, so that the result always fits the field's type.
            return number == null ? null : as((Number) value, number.setScale(decimalPlaces, RoundingMode.DOWN));
        }

        private static Object as(Number original, BigDecimal coarse) {
            if (original instanceof BigDecimal decimal) {
                return coarse.setScale(decimal.scale(), RoundingMode.DOWN);
            } else if (original instanceof Double) {
                return coarse.doubleValue();
            } else if (original instanceof Float) {
                return coarse.floatValue();
            } else if (original instanceof Integer) {
                return coarse.intValue();
            } else if (original instanceof Short) {
                return coarse.shortValue();
            }
            return original instanceof Byte ? (Object) coarse.byteValue() : (Object) coarse.longValue();
        }
    }

    /** Redacts the record's key. */
    public static final class Key<R extends ConnectRecord<R>> extends Redact<R> {
        public Key() {
            super(Side.KEY);
        }
    }

    /** Redacts the record's value. */
    public static final class Value<R extends ConnectRecord<R>> extends Redact<R> {
        public Value() {
            super(Side.VALUE);
        }
    }
}
