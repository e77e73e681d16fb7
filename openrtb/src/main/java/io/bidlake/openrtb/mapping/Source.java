package io.bidlake.openrtb.mapping;

import static io.bidlake.settings.JsonFiles.check;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.TextNode;
import io.bidlake.openrtb.reading.NotGiven;
import io.bidlake.openrtb.reading.Numbers;
import io.bidlake.openrtb.reading.Slot;
import java.util.Iterator;
import java.util.List;
import java.util.UUID;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Where a field's value comes from: one path, or a template with paths in braces, such as "{date} {time}". */
public record Source(String text, List<String> paths) {
    private static final Pattern PATH = Pattern.compile("\\{([^{}]+)}");
    private static final String HASH = "hash:";

    static Source parse(String text) {
        check(
                PATH.matcher(text).replaceAll("").chars().noneMatch(mark -> mark == '{' || mark == '}'),
                '"' + text + "\" has a brace without its pair, or without a path");
        List<String> paths =
                PATH.matcher(text).results().map(path -> path.group(1).strip()).toList();
        return new Source(text, paths.isEmpty() ? List.of(text) : paths);
    }

    boolean isTemplate() {
        return text.indexOf('{') >= 0;
    }

    /** A template gives nothing unless it has all its parts: half an id would make different events one. */
    JsonNode valueFor(Slot field, Sent sent) {
        if (!isTemplate()) {
            return field.shape() == null ? sent.value(text) : sent.object(text);
        }
        List<JsonNode> parts = paths.stream().map(sent::value).toList();
        for (JsonNode part : parts) {
            if (part.asText().isBlank() || NotGiven.isNoValue(part.asText().strip())) {
                return MissingNode.getInstance();
            } else if (part.isTextual() && Numbers.isRoundedBySheet(part.asText())) {
                return part; // The field refuses it, and says why.
            }
        }
        Iterator<JsonNode> next = parts.iterator();
        String made = PATH.matcher(text)
                .replaceAll(path -> Matcher.quoteReplacement(next.next().asText()));
        return text.startsWith(HASH)
                ? new TextNode(UUID.nameUUIDFromBytes(made.getBytes(UTF_8)).toString())
                : sent.derived(new TextNode(made), parts);
    }
}
