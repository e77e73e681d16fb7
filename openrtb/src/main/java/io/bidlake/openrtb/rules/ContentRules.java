package io.bidlake.openrtb.rules;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.exc.UnrecognizedPropertyException;
import com.fasterxml.jackson.databind.json.JsonMapper;
import io.bidlake.openrtb.reading.Hosts;
import io.bidlake.schemas.IpAddresses;
import java.net.URLDecoder;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The user's content rules, indexed for matching. A match flags an event and never removes it. */
public final class ContentRules {
    public static final ContentRules NONE = new ContentRules(List.of());

    private static final ObjectMapper JSON = JsonMapper.builder()
            .enable(DeserializationFeature.ACCEPT_SINGLE_VALUE_AS_ARRAY, DeserializationFeature.FAIL_ON_TRAILING_TOKENS)
            .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
            .build();
    /** Unicode's letters, numbers and marks, as a bit for each category. */
    private static final int IN_WORDS = IntStream.of(
                    Character.UPPERCASE_LETTER,
                    Character.LOWERCASE_LETTER,
                    Character.TITLECASE_LETTER,
                    Character.MODIFIER_LETTER,
                    Character.OTHER_LETTER,
                    Character.DECIMAL_DIGIT_NUMBER,
                    Character.LETTER_NUMBER,
                    Character.OTHER_NUMBER,
                    Character.NON_SPACING_MARK,
                    Character.COMBINING_SPACING_MARK,
                    Character.ENCLOSING_MARK)
            .map(category -> 1 << category)
            .sum();

    private static final Pattern PERCENT_ESCAPES = Pattern.compile("(?:%\\p{XDigit}{2})++");

    /** A rule's name, and the entry of it that matched. */
    public record Match(String rule, String entry) {}

    record Rule(
            @Nullable String name,
            @Nullable List<String> terms,
            @Nullable List<String> domains,
            @Nullable List<String> categories,

            @JsonProperty("private_addresses") boolean privateAddresses) {}

    record RulesFile(@Nullable List<Rule> rules) {}

    private record Term(List<String> words, Match match) {}

    private final Map<String, List<Term>> termsByFirstWord = new HashMap<>();
    private final Map<String, List<Match>> domains = new HashMap<>();
    private final Map<String, List<Match>> categories = new HashMap<>();
    private final List<Match> privateAddresses = new ArrayList<>();

    private ContentRules(List<Rule> rules) {
        for (Rule rule : rules) {
            String name = rule == null ? null : rule.name();
            if (name == null || name.isBlank()) {
                throw new IllegalArgumentException("every rule needs a name");
            }
            for (String term : entries(name, rule.terms())) {
                List<String> words = words(term);
                termsByFirstWord
                        .computeIfAbsent(words.get(0), unused -> new ArrayList<>())
                        .add(new Term(words, new Match(name, term)));
            }
            entries(name, rule.domains())
                    .forEach(domain -> domains.computeIfAbsent(
                                    host(domain).replaceFirst("^\\*?\\.", ""), unused -> new ArrayList<>())
                            .add(new Match(name, domain)));
            entries(name, rule.categories())
                    .forEach(category -> categories
                            .computeIfAbsent(category.strip().toUpperCase(Locale.ROOT), unused -> new ArrayList<>())
                            .add(new Match(name, category)));
            if (rule.privateAddresses()) {
                privateAddresses.add(new Match(name, "private address"));
            }
        }
    }

    /** Throws {@link IllegalArgumentException} with what is wrong. */
    public static ContentRules parse(String json) {
        try {
            RulesFile file = JSON.readValue(json, RulesFile.class);
            if (file == null || file.rules() == null) {
                throw new IllegalArgumentException("it needs a \"rules\" array");
            }
            return new ContentRules(file.rules());
        } catch (UnrecognizedPropertyException e) {
            throw new IllegalArgumentException(
                    "\"" + e.getPropertyName() + "\" is not one of " + new TreeSet<>(e.getKnownPropertyIds()), e);
        } catch (JsonProcessingException e) {
            throw new IllegalArgumentException(
                    "it is not JSON of the form {\"rules\": [{\"name\": …}]}"
                            + (e.getLocation() == null
                                    ? ""
                                    : ", at line " + e.getLocation().getLineNr()),
                    e);
        }
    }

    private static List<String> entries(String rule, @Nullable List<String> entries) {
        if (entries != null
                && entries.stream()
                        .anyMatch(entry -> entry == null || words(entry).isEmpty())) {
            throw new IllegalArgumentException("rule " + rule + " has an entry without a letter or a digit");
        }
        return requireNonNullElse(entries, List.of());
    }

    /** Terms match whole words, in any letter case, also where a URL has escaped them. */
    List<Match> inText(String text) {
        List<Match> matches = new ArrayList<>(0);
        List<String> words = termsByFirstWord.isEmpty() ? List.of() : words(unescaped(text));
        for (int index = 0; index < words.size(); index++) {
            for (Term term : termsByFirstWord.getOrDefault(words.get(index), List.of())) {
                if (term.words()
                        .equals(words.subList(
                                index,
                                Math.min(words.size(), index + term.words().size())))) {
                    matches.add(term.match());
                }
            }
        }
        return matches;
    }

    /** A domain matches its subdomains too. */
    List<Match> inDomain(String hostOrUrl) {
        List<Match> matches = new ArrayList<>(0);
        String host = domains.isEmpty() ? "" : host(hostOrUrl);
        // No real name is longer, and every suffix of one that is would be copied below.
        for (String rest = host.substring(Math.max(0, host.length() - 253));
                !rest.isEmpty();
                rest = rest.indexOf('.') < 0 ? "" : rest.substring(rest.indexOf('.') + 1)) {
            matches.addAll(domains.getOrDefault(rest, List.of()));
        }
        return matches;
    }

    /** IAB25 matches IAB25-3 too. */
    List<Match> inCategory(String category) {
        String upper = category.toUpperCase(Locale.ROOT);
        List<Match> matches = new ArrayList<>(categories.getOrDefault(upper, List.of()));
        if (upper.indexOf('-') > 0) {
            matches.addAll(categories.getOrDefault(upper.substring(0, upper.indexOf('-')), List.of()));
        }
        return matches;
    }

    List<Match> inAddress(String text) {
        byte[] address = privateAddresses.isEmpty() ? null : IpAddresses.parse(text);
        return address != null && IpAddresses.isPrivate(address) ? privateAddresses : List.of();
    }

    private static String host(String hostOrUrl) {
        String host = requireNonNullElse(Hosts.find(hostOrUrl), "");
        return host.endsWith(".") ? host.substring(0, host.length() - 1) : host;
    }

    private static String unescaped(String text) {
        return text.indexOf('%') < 0
                ? text
                : PERCENT_ESCAPES
                        .matcher(text)
                        .replaceAll(escapes -> Matcher.quoteReplacement(URLDecoder.decode(escapes.group(), UTF_8)));
    }

    private static List<String> words(String text) {
        String folded = Normalizer.normalize(text, Normalizer.Form.NFC).toLowerCase(Locale.ROOT);
        List<String> words = new ArrayList<>();
        int start = 0;
        for (int index = 0; index <= folded.length(); ) {
            int character = index < folded.length() ? folded.codePointAt(index) : ' ';
            int next = index + Character.charCount(character);
            if ((IN_WORDS >> Character.getType(character) & 1) == 0) {
                if (start < index) {
                    words.add(folded.substring(start, index));
                }
                start = next;
            }
            index = next;
        }
        return words;
    }
}
