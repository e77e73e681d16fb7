package io.bidlake.openrtb.mapping;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import io.bidlake.openrtb.encoding.Misfits;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;

/** One message of a feed, as a mapping's paths see it. A flat log may have dots in its keys. */
final class Sent {
    private final ObjectNode top;
    private final Set<JsonNode> tagged;
    /** A text that a path leads through is replaced by the object that it holds. These are those texts. */
    private final IdentityHashMap<JsonNode, JsonNode> opened = new IdentityHashMap<>();

    /** The set has the values that the writer has tagged as personal, and gains what is made of them. */
    Sent(ObjectNode top, Set<JsonNode> tagged) {
        this.top = top;
        this.tagged = tagged;
    }

    static boolean isPresent(JsonNode value) {
        return value.isContainerNode() || (!value.isNull() && !value.asText().isBlank());
    }

    JsonNode value(String path) {
        JsonNode value = at(top, path, false);
        return opened.getOrDefault(value, value);
    }

    JsonNode object(String path) {
        return at(top, path, true);
    }

    void remove(String path) {
        int dot = top.has(path) ? -1 : path.lastIndexOf('.');
        if ((dot < 0 ? top : object(path.substring(0, dot))) instanceof ObjectNode parent) {
            parent.remove(path.substring(dot + 1));
        }
    }

    /** The new value, which is personal if one of its sources is. */
    JsonNode derived(JsonNode value, List<JsonNode> sources) {
        if (sources.stream().anyMatch(tagged::contains)) {
            tagged.add(value);
            value.forEach(inner -> derived(inner, sources));
        }
        return value;
    }

    private JsonNode at(JsonNode node, String path, boolean opensLast) {
        if (node.isTextual() && path.matches("\\d")) {
            String[] parts = node.asText().split("\\.", -1);
            int part = Integer.parseInt(path);
            return part < parts.length ? derived(new TextNode(parts[part]), List.of(node)) : MissingNode.getInstance();
        }
        int dot = node.has(path) ? -1 : path.indexOf('.');
        String key = dot < 0 ? path : path.substring(0, dot);
        JsonNode text = node.path(key);
        if ((dot >= 0 || opensLast) && text.isTextual() && node instanceof ObjectNode parent) {
            Misfits.objectOf(text).ifPresent(object -> {
                opened.put(object, text);
                object.forEach(inner -> derived(inner, List.of(text)));
                parent.set(key, object);
            });
        }
        return dot < 0 ? node.path(key) : at(node.path(key), path.substring(dot + 1), opensLast);
    }
}
