package io.bidlake.openrtb.encoding;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.bidlake.openrtb.reading.NotGiven;
import java.net.URLDecoder;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads the parameters of a URL, of an HTTP request line, or of a query alone. */
final class UrlQuery {
    /** A bare query may have a URL as a value, so only a question mark before any equals sign ends a path. */
    private static final Pattern QUERY = Pattern.compile("(?s)(?:[^?=]*+\\?)?(?=[^=]*+=)(.*?)(?: HTTP/[\\d.]++)?");

    private UrlQuery() {}

    /** An empty parameter is absent, and one that comes with several values is an array. */
    static Optional<ObjectNode> parameters(String text) {
        Matcher query = QUERY.matcher(text);
        if (text.stripLeading().startsWith("{") || !query.matches()) {
            return Optional.empty();
        }
        Map<String, Set<String>> values = new LinkedHashMap<>();
        for (String parameter : query.group(1).split("&(?:amp;)?", -1)) {
            String[] parts = parameter.split("=", 2);
            if (parts.length == 2 && !parts[1].isEmpty()) {
                values.computeIfAbsent(decoded(parts[0]), name -> new LinkedHashSet<>())
                        .add(decoded(parts[1]));
            }
        }
        ObjectNode parameters = JsonNodeFactory.instance.objectNode();
        values.forEach((name, all) -> {
            if (all.size() == 1) {
                parameters.put(name, all.iterator().next());
            } else {
                all.forEach(parameters.putArray(name)::add);
            }
        });
        return Optional.of(parameters);
    }

    /** The percent signs of a macro such as %ebuy! are no escapes. Text that is not UTF-8 keeps its escapes, so that two
     * such ids stay two. */
    private static String decoded(String text) {
        try {
            String plain = NotGiven.isNoValue(text) ? text : URLDecoder.decode(text, UTF_8);
            return plain.indexOf('\uFFFD') < 0 ? plain : text;
        } catch (IllegalArgumentException strayPercentSign) {
            return text;
        }
    }
}
