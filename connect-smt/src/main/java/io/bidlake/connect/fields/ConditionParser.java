package io.bidlake.connect.fields;

import static java.util.Objects.requireNonNullElse;

import java.math.BigDecimal;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.kafka.common.config.ConfigException;

/** Parses a {@link Condition}, by recursive descent: {@code or} binds least, then {@code and}, then {@code not}. */
final class ConditionParser {
    private static final int MAX_LENGTH = 2_000;
    private static final Pattern TOKEN = Pattern.compile(
            "\\s*+('(?:[^']|'')*+'|[<>!]=|<>|[=<>(),]|" + FieldName.STEP + "(?:\\." + FieldName.STEP + ")*+)\\s*+");
    private static final Set<String> KEYWORDS = Set.of("and", "or", "not", "is", "in", "null", "true", "false");
    private static final Map<String, IntPredicate> ORDERINGS = Map.of(
            "=",
            order -> order == 0,
            "<",
            order -> order < 0,
            "<=",
            order -> order <= 0,
            ">",
            order -> order > 0,
            ">=",
            order -> order >= 0);

    private final Deque<String> tokens = new ArrayDeque<>();
    private final List<FieldName> fields = new ArrayList<>();

    ConditionParser(String text) {
        if (text.length() > MAX_LENGTH) {
            throw new ConfigException("a condition has at most " + MAX_LENGTH + " characters");
        }
        Matcher token = TOKEN.matcher(text);
        for (int position = 0; position < text.length(); position = token.end()) {
            if (!token.region(position, text.length()).lookingAt()) {
                throw new ConfigException("cannot read the condition from character " + (position + 1));
            }
            tokens.add(token.group(1));
        }
    }

    Condition parse() {
        Predicate<Object> test = alternatives();
        if (!tokens.isEmpty()) {
            throw expected("and, or or the end");
        }
        return new Condition(test, fields);
    }

    private Predicate<Object> alternatives() {
        Predicate<Object> test = conjunction();
        return take("or") ? test.or(alternatives()) : test;
    }

    private Predicate<Object> conjunction() {
        Predicate<Object> test = term();
        return take("and") ? test.and(conjunction()) : test;
    }

    private Predicate<Object> term() {
        if (take("not")) {
            return term().negate();
        }
        if (take("(")) {
            Predicate<Object> inner = alternatives();
            expect(")");
            return inner;
        }
        String name = tokens.peek();
        if (name == null
                || KEYWORDS.contains(name.toLowerCase(Locale.ROOT))
                || "'=<>!(),".indexOf(name.charAt(0)) >= 0) {
            throw expected("a field");
        }
        // With a question mark, it may be missing from the schema, as a new field is from older records.
        FieldName field = FieldName.parse(tokens.remove().replaceFirst("\\?$", ""));
        if (!name.endsWith("?")) {
            fields.add(field);
        }
        return comparison(field);
    }

    private Predicate<Object> comparison(FieldName field) {
        if (take("is")) {
            boolean negated = take("not");
            expect("null");
            return negated
                    ? any(field, value -> true)
                    : any(field, value -> true).negate();
        }
        if (take("in")) {
            List<Object> literals = new ArrayList<>();
            expect("(");
            do {
                literals.add(literal());
            } while (take(","));
            expect(")");
            return any(field, value -> literals.stream().anyMatch(literal -> Values.same(value, literal)));
        }
        if (take("!=") || take("<>")) {
            Object literal = literal();
            return any(field, value -> Values.same(value, literal)).negate();
        }
        IntPredicate ordering = ORDERINGS.get(String.valueOf(tokens.peek()));
        if (ordering == null) {
            return any(field, Values::isTrue);
        }
        tokens.remove();
        Object literal = literal();
        return any(field, value -> Values.compare(value, literal).stream().anyMatch(ordering));
    }

    private static Predicate<Object> any(FieldName field, Predicate<Object> test) {
        return record -> {
            for (Object value : field.valuesIn(record)) {
                if (value != null && test.test(value)) {
                    return true;
                }
            }
            return false;
        };
    }

    private Object literal() {
        if (take("true")) {
            return BigDecimal.ONE;
        } else if (take("false")) {
            return BigDecimal.ZERO;
        }
        String token = requireNonNullElse(tokens.peek(), "");
        Object literal = token.startsWith("'")
                ? token.substring(1, token.length() - 1).replace("''", "'")
                : Values.number(token);
        if (literal == null) {
            throw expected("a number, true, false or 'text'");
        }
        tokens.remove();
        return literal;
    }

    private boolean take(String word) {
        boolean found = word.equalsIgnoreCase(tokens.peek());
        if (found) {
            tokens.remove();
        }
        return found;
    }

    private void expect(String word) {
        if (!take(word)) {
            throw expected(word);
        }
    }

    private ConfigException expected(String what) {
        return new ConfigException(
                "the condition needs " + what + (tokens.isEmpty() ? " at its end" : " where it has " + tokens.peek()));
    }
}
