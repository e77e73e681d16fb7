package io.bidlake.services.sql;

import static java.util.Objects.requireNonNull;

import io.bidlake.settings.TextFiles;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** SQL with named parameters, such as {@code :since}. Text that is given for one always stays a literal. */
public final class Query {
    /** Comments and quoted text come first, so that a colon in them is left alone. */
    private static final Pattern TOKEN = Pattern.compile("--[^\n]*+|'[^']*+'|\"[^\"]*+\"|:([a-z_]++)");

    /** Trino takes a statement of up to a million characters. */
    private static final int BATCH = 3_000;

    private final String template;
    private final Map<String, @Nullable Object> parameters;

    private Query(String template, Map<String, @Nullable Object> parameters) {
        this.template = template;
        this.parameters = parameters;
    }

    public static Query of(String sql) {
        return new Query(sql, Map.of());
    }

    /** The resource {@code sql/NAME.sql}. */
    public static Query file(String name) {
        try {
            return of(TextFiles.read(
                    requireNonNull(Query.class.getResourceAsStream("/sql/" + name + ".sql"), name), name));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** A column, or with several parts a qualified name. */
    public static Query name(String... parts) {
        return of(Arrays.stream(parts)
                .map(part -> '"' + part.replace("\"", "\"\"") + '"')
                .collect(Collectors.joining(".")));
    }

    public static Query table(String qualified) {
        return name(qualified.split("\\.", 2));
    }

    public static List<Query> names(List<String> columns) {
        return columns.stream().map(Query::name).toList();
    }

    /** The parts, with an operator such as {@code UNION ALL} between them. */
    public static Query joined(String operator, List<Query> parts) {
        return of(parts.stream()
                .map(part -> "(" + part.text() + "\n)")
                .collect(Collectors.joining(" " + operator + " ")));
    }

    /** Parts of a long list, each of which fits one statement. */
    public static <T> List<List<T>> batches(Collection<T> items) {
        return batches(items, BATCH);
    }

    public static <T> List<List<T>> batches(Collection<T> items, int size) {
        List<T> all = List.copyOf(items);
        return IntStream.iterate(0, start -> start < all.size(), start -> start + size)
                .mapToObj(start -> all.subList(start, Math.min(all.size(), start + size)))
                .toList();
    }

    /** Takes text, a constant, a number, a boolean, a time, a query, or a list of those. A list in a list is a row. */
    public Query with(String name, @Nullable Object value) {
        Map<String, @Nullable Object> more = new HashMap<>(parameters);
        more.put(name, value);
        return new Query(template, more);
    }

    public String text() {
        return TOKEN.matcher(template).replaceAll(token -> {
            String name = token.group(1);
            if (name != null && !parameters.containsKey(name)) {
                throw new IllegalStateException("No value for :" + name);
            }
            return Matcher.quoteReplacement(name == null ? token.group() : literal(parameters.get(name)));
        });
    }

    /** Trino prunes and deletes whole partitions by literals, which it cannot do by the driver's parameters. */
    public static String literal(@Nullable Object value) {
        if (value instanceof Query query) {
            return query.text();
        } else if (value instanceof Collection<?> items) {
            return items.stream()
                    .map(item -> item instanceof Collection ? "(" + literal(item) + ")" : literal(item))
                    .collect(Collectors.joining(", "));
        } else if (value instanceof Instant time) {
            return "TIMESTAMP '"
                    + time.truncatedTo(ChronoUnit.MILLIS)
                            .toString()
                            .replace('T', ' ')
                            .replace("Z", " UTC") + "'";
        } else if (value instanceof BigDecimal decimal) {
            return "DECIMAL '" + decimal.toPlainString() + "'";
        } else if (value == null || value instanceof Number || value instanceof Boolean) {
            return String.valueOf(value);
        }
        return "'" + value.toString().replace("'", "''") + "'";
    }
}
