package io.bidlake.watch.delivery;

import com.fasterxml.jackson.databind.JsonNode;
import io.bidlake.settings.JsonFiles;
import io.bidlake.settings.Placeholders;

/** A placeholder. It is filled at each use, so a check of the file needs no secret, and a changed one is taken up. */
public record Secret(String key, String placeholder) {

    public static Secret parse(JsonNode object, String key) {
        String text = JsonFiles.text(object, key, "");
        JsonFiles.check(
                Placeholders.isOne(text),
                key
                        + " must be a placeholder for the secret: ${env:NAME}, ${file:/path:key} or ${directory:/path:file}");
        return new Secret(key, text);
    }

    public String value() {
        try {
            // A secret's file often ends with a line break.
            return Placeholders.fill(key, placeholder).strip();
        } catch (IllegalArgumentException e) {
            throw new Undelivered(Undelivered.Kind.OUTAGE, "its " + e.getMessage());
        }
    }
}
