package io.bidlake.connect;

import static java.util.Objects.requireNonNullElse;

import io.bidlake.connect.fields.FieldName;
import io.bidlake.connect.fields.Options;
import io.bidlake.connect.fields.Schemas;
import io.bidlake.connect.fields.Structs;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.kafka.common.config.AbstractConfig;
import org.apache.kafka.common.config.ConfigDef;
import org.apache.kafka.common.config.ConfigDef.Importance;
import org.apache.kafka.common.config.ConfigDef.Type;
import org.apache.kafka.common.config.ConfigException;
import org.apache.kafka.connect.connector.ConnectRecord;
import org.apache.kafka.connect.data.Schema;
import org.apache.kafka.connect.data.SchemaAndValue;
import org.apache.kafka.connect.data.SchemaBuilder;
import org.apache.kafka.connect.data.Struct;
import org.apache.kafka.connect.errors.DataException;
import org.jspecify.annotations.Nullable;

/**
 * Puts a table's name into the value, for the Iceberg sink's dynamic routing. That drops a record whose route is null
 * or names no table, so every record gets a route here.
 */
public abstract class RouteToTable<R extends ConnectRecord<R>> extends SidedTransform<R> {
    public static final String TABLES = "tables";
    public static final String FALLBACK = "fallback";
    public static final String ROUTE_FIELD = "route.field";

    private static final String FIELD = "field";
    private static final String PATTERN = "pattern";
    private static final String FORMAT = "table.format";
    private static final String PLACE = "{}";
    private static final int LONGEST_NAME = 128;
    private static final Pattern TABLE = Pattern.compile("[a-z0-9_]+(?:\\.[a-z0-9_]+)++");
    private static final Pattern NOT_IN_A_NAME = Pattern.compile("[^a-z0-9_]+");

    RouteToTable(Side side) {
        super(side);
    }

    @Override
    public ConfigDef config() {
        return new ConfigDef()
                .define(
                        FIELD,
                        Type.STRING,
                        null,
                        Options.parsedBy(path -> FieldName.parse((String) path)),
                        Importance.HIGH,
                        "Path of the field to route by; through an array, its first value. Without it, the topic.")
                .define(
                        PATTERN,
                        Type.STRING,
                        "(.*)",
                        Options.parsedBy(RouteToTable::pattern),
                        Importance.MEDIUM,
                        "A regular expression that the whole value must match. Its first group goes into the name.")
                .define(
                        FORMAT,
                        Type.STRING,
                        ConfigDef.NO_DEFAULT_VALUE,
                        Options.parsedBy(format -> checkTable(((String) format).replace(PLACE, "x"))),
                        Importance.HIGH,
                        "The table, such as `db.requests_{}`. `{}` is the value in lower case, with `_` for whatever is not a letter or a digit.")
                .define(
                        TABLES,
                        Type.LIST,
                        "",
                        Options.parsedBy(tables -> ((List<?>) tables).forEach(RouteToTable::checkTable)),
                        Importance.MEDIUM,
                        "The only tables to route to. Without it, every new value makes a new table.")
                .define(
                        FALLBACK,
                        Type.STRING,
                        ConfigDef.NO_DEFAULT_VALUE,
                        Options.parsedBy(RouteToTable::checkTable),
                        Importance.HIGH,
                        "The table for a value that is null, does not match, or gives none of `tables`.")
                .define(
                        ROUTE_FIELD,
                        Type.STRING,
                        "_table",
                        new ConfigDef.NonEmptyString(),
                        Importance.LOW,
                        "The field to add to the value. Give it to the sink as `iceberg.tables.route-field`.");
    }

    private static Pattern pattern(Object text) {
        Pattern pattern = Pattern.compile((String) text);
        if (pattern.matcher("").groupCount() == 0) {
            throw new ConfigException("it needs a group in parentheses");
        }
        return pattern;
    }

    private static void checkTable(Object name) {
        if (!TABLE.matcher((String) name).matches()) {
            throw new ConfigException(
                    "a table is named namespace.table, in lower-case letters, digits and underscores");
        }
    }

    /** The route goes into the value whichever side it comes from, and a record with no key needs one too. */
    @Override
    boolean passes(R record) {
        return record.value() == null;
    }

    @Override
    Step<R> configure(AbstractConfig options) {
        FieldName field = options.getString(FIELD) == null ? null : FieldName.parse(options.getString(FIELD));
        String routeField = options.getString(ROUTE_FIELD);
        Naming naming = new Naming(
                pattern(options.getString(PATTERN)),
                options.getString(FORMAT),
                Set.copyOf(options.getList(TABLES)),
                options.getString(FALLBACK));
        BoundedCache<Schema, Schema> routedSchemas = new BoundedCache<>(schema -> withField(schema, routeField));
        return (record, schema, value) -> {
            if (field != null && schema != null) {
                field.checkExistsIn(schema);
            }
            String table = naming.table(
                    field == null
                            ? record.topic()
                            : field.valuesIn(value).stream()
                                    .filter(Objects::nonNull)
                                    .findFirst()
                                    .orElse(null));
            if (record.value() instanceof Struct struct) {
                Struct routed =
                        Structs.copy(struct, routedSchemas.get(struct.schema())).put(routeField, table);
                return Side.VALUE.replace(record, new SchemaAndValue(routed.schema(), routed));
            } else if (record.value() instanceof Map<?, ?> map && record.valueSchema() == null) {
                Map<Object, Object> routed = new LinkedHashMap<>(map);
                routed.put(routeField, table);
                return Side.VALUE.replace(record, new SchemaAndValue(null, routed));
            }
            throw new DataException("The value has no fields, so the route cannot be added to it");
        };
    }

    private static Schema withField(Schema schema, String name) {
        if (schema.field(name) != null) {
            throw new DataException("The value has a field " + name + " already; choose another " + ROUTE_FIELD);
        }
        SchemaBuilder routed = Schemas.like(schema, SchemaBuilder.struct());
        schema.fields().forEach(field -> routed.field(field.name(), field.schema()));
        return routed.field(name, Schema.OPTIONAL_STRING_SCHEMA).build();
    }

    private record Naming(Pattern pattern, String format, Set<String> tables, String fallback) {
        String table(@Nullable Object value) {
            boolean isScalar = value instanceof String || value instanceof Number || value instanceof Boolean;
            Matcher matcher = isScalar && String.valueOf(value).length() <= LONGEST_NAME
                    ? pattern.matcher(String.valueOf(value))
                    : null;
            if (matcher == null
                    || !matcher.matches()
                    || requireNonNullElse(matcher.group(1), "").isBlank()) {
                return fallback;
            }
            String table = format.replace(
                    PLACE,
                    NOT_IN_A_NAME
                            .matcher(matcher.group(1).toLowerCase(Locale.ROOT))
                            .replaceAll("_"));
            return tables.isEmpty() || tables.contains(table) ? table : fallback;
        }
    }

    /** Routes by a field of the record's key. */
    public static final class Key<R extends ConnectRecord<R>> extends RouteToTable<R> {
        public Key() {
            super(Side.KEY);
        }
    }

    /** Routes by a field of the record's value. */
    public static final class Value<R extends ConnectRecord<R>> extends RouteToTable<R> {
        public Value() {
            super(Side.VALUE);
        }
    }
}
