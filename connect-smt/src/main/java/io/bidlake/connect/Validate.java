package io.bidlake.connect;

import io.bidlake.connect.fields.FieldName;
import io.bidlake.connect.fields.Options;
import io.bidlake.connect.fields.Values;
import java.math.BigDecimal;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.kafka.common.config.AbstractConfig;
import org.apache.kafka.common.config.ConfigDef;
import org.apache.kafka.common.config.ConfigDef.Importance;
import org.apache.kafka.common.config.ConfigDef.Type;
import org.apache.kafka.common.config.ConfigException;
import org.apache.kafka.connect.connector.ConnectRecord;
import org.apache.kafka.connect.data.Schema;
import org.apache.kafka.connect.errors.DataException;
import org.jspecify.annotations.Nullable;

/**
 * Fails a record that breaks a rule. Connect can send a transform's failures to the dead-letter topic, while a failure
 * inside a sink kills its task.
 */
public abstract class Validate<R extends ConnectRecord<R>> extends SidedTransform<R> {
    private static final String REQUIRED = "required";
    private static final String RANGES = "ranges";
    private static final String ALLOWED = "allowed";
    private static final String TABLE_CHECKS = "table.checks";
    private static final Pattern RANGE = Pattern.compile("(.+):([^:]*?)\\.\\.([^:]*)");
    private static final Pattern CHOICES = Pattern.compile("([^:]+):(.+)");

    private record Rule(FieldName field, Predicate<@Nullable Object> accepts, String breach) {}

    Validate(Side side) {
        super(side);
    }

    @Override
    public ConfigDef config() {
        return new ConfigDef()
                .define(
                        REQUIRED,
                        Type.LIST,
                        "",
                        rulesOf(Validate::required),
                        Importance.HIGH,
                        "Paths of the fields that must not be null.")
                .define(
                        RANGES,
                        Type.LIST,
                        "",
                        rulesOf(Validate::range),
                        Importance.MEDIUM,
                        "Bounds, such as `imp_bidfloor:0..1000` or `tmax:1..`. Both ends are included, and null passes.")
                .define(
                        ALLOWED,
                        Type.LIST,
                        "",
                        rulesOf(Validate::choices),
                        Importance.MEDIUM,
                        "The values that a field may have, such as `currency:USD|EUR`. Null passes.")
                .define(
                        TABLE_CHECKS,
                        Type.BOOLEAN,
                        side == Side.VALUE,
                        Importance.LOW,
                        "Also fail what no table can hold: a value without fields, an empty struct, a null map key, a decimal of over 38 digits, a time outside its day or the years 1 to 9999. Off for keys.");
    }

    private static ConfigDef.Validator rulesOf(Function<String, Rule> parser) {
        return Options.parsedBy(items ->
                ((List<?>) items).stream().map(String.class::cast).map(parser).forEach(Objects::requireNonNull));
    }

    private static Rule required(String path) {
        return new Rule(FieldName.parse(path), Objects::nonNull, "is required");
    }

    private static Rule range(String item) {
        Matcher parts = RANGE.matcher(item);
        if (!parts.matches()) {
            throw new ConfigException("'" + item + "' is not of the form field:min..max");
        }
        BigDecimal min = parts.group(2).isEmpty() ? null : new BigDecimal(parts.group(2));
        BigDecimal max = parts.group(3).isEmpty() ? null : new BigDecimal(parts.group(3));
        if (min != null && max != null && min.compareTo(max) > 0) {
            throw new ConfigException("'" + item + "' ends below its start");
        }
        return new Rule(
                FieldName.parse(parts.group(1)),
                value -> {
                    BigDecimal number = value == null ? null : Values.number(value);
                    return value == null
                            || (number != null
                                    && (min == null || number.compareTo(min) >= 0)
                                    && (max == null || number.compareTo(max) <= 0));
                },
                "is outside " + parts.group(2) + ".." + parts.group(3));
    }

    private static Rule choices(String item) {
        Matcher parts = CHOICES.matcher(item);
        if (!parts.matches()) {
            throw new ConfigException("'" + item + "' is not of the form field:one|another");
        }
        Set<String> allowed = Set.copyOf(List.of(parts.group(2).split("\\|", -1)));
        return new Rule(
                FieldName.parse(parts.group(1)),
                value -> value == null
                        || allowed.contains(
                                value instanceof BigDecimal decimal
                                        ? decimal.stripTrailingZeros().toPlainString()
                                        : value.toString()),
                "is not one of " + parts.group(2));
    }

    @Override
    Step<R> configure(AbstractConfig options) {
        List<Rule> rules = Stream.of(
                        options.getList(REQUIRED).stream().map(Validate::required),
                        options.getList(RANGES).stream().map(Validate::range),
                        options.getList(ALLOWED).stream().map(Validate::choices))
                .flatMap(Function.identity())
                .toList();
        boolean forTables = options.getBoolean(TABLE_CHECKS);
        BoundedCache<Schema, Consumer<Object>> checks = new BoundedCache<>(schema -> {
            rules.forEach(rule -> rule.field().checkExistsIn(schema));
            return forTables ? TableFitness.of(schema) : value -> {};
        });
        return (record, schema, value) -> {
            if (schema != null) {
                checks.get(schema).accept(value);
            } else if (forTables) {
                TableFitness.checkSchemaless(value);
            }
            for (Rule rule : rules) {
                for (Object found : rule.field().valuesIn(value)) {
                    if (!rule.accepts().test(found)) {
                        throw new Violation("The field " + rule.field() + " " + rule.breach());
                    }
                }
            }
            return record;
        };
    }

    /** A record's value breaks a rule, as opposed to a rule that does not fit the records. */
    public static final class Violation extends DataException {
        private static final long serialVersionUID = 1L;

        Violation(String message) {
            super(message);
        }
    }

    /** Validates the record's key. */
    public static final class Key<R extends ConnectRecord<R>> extends Validate<R> {
        public Key() {
            super(Side.KEY);
        }
    }

    /** Validates the record's value. */
    public static final class Value<R extends ConnectRecord<R>> extends Validate<R> {
        public Value() {
            super(Side.VALUE);
        }
    }
}
