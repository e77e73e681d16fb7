package io.bidlake.watch.delivery;

import static io.bidlake.settings.JsonFiles.at;
import static io.bidlake.settings.JsonFiles.check;

import com.fasterxml.jackson.databind.JsonNode;
import io.bidlake.services.Failure;
import io.bidlake.services.Problems;
import io.bidlake.settings.JsonFiles;
import io.bidlake.settings.Profile;
import io.bidlake.settings.TextFiles;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiFunction;

/**
 * The form that the files of receivers and of reports share: a mail server, and entries by name.
 *
 * @param setting the profile's key for the file
 * @param kind what one entry is
 */
public record DeliveryFile<T>(String setting, String kind, BiFunction<JsonNode, Optional<Smtp>, T> entryParser) {

    public Map<String, T> parse(String json) {
        JsonNode file = JsonFiles.object(json);
        String list = kind + "s";
        JsonFiles.checkKeys(file, List.of("smtp", list));
        check(!file.has(list) || file.get(list).isObject(), list + " must be an object, with each under its name");
        Optional<Smtp> smtp = Optional.ofNullable(file.get("smtp")).map(node -> at("smtp", () -> Smtp.parse(node)));
        Map<String, T> entries = new LinkedHashMap<>();
        file.path(list).forEachEntry((name, node) -> {
            // It becomes part of the names of a consumer group and of files.
            check(
                    name.matches("[A-Za-z0-9][\\w-]{0,63}"),
                    "the name of " + kind + " " + (entries.size() + 1) + " must be 1 to 64 letters, digits, - or _");
            entries.put(name, at(kind + " " + name, () -> entryParser.apply(node, smtp)));
        });
        return entries;
    }

    /** A file that is yet to be made has no entries, but a folder that is absent is taken for a mistake. */
    Map<String, T> read(Path file) {
        if (Files.notExists(file) && Files.isDirectory(file.toAbsolutePath().resolveSibling("."))) {
            return Map.of();
        }
        try {
            return parse(TextFiles.read(file));
        } catch (IllegalArgumentException e) {
            // Only the message: a parser's own exception may quote a secret.
            throw new Failure(file + ": " + e.getMessage());
        }
    }

    public Optional<String> fault(Profile profile) {
        try {
            profile.file(setting).ifPresent(this::read);
            return Optional.empty();
        } catch (Failure e) {
            return Optional.of(Problems.describe(e));
        }
    }

    /** The entries of those names, or all if none is named. Throws rather than give none. */
    public Map<String, T> named(Profile profile, List<String> names) {
        Path file =
                profile.file(setting).orElseThrow(() -> new Failure("The profile names no file as " + setting + "."));
        Map<String, T> entries = read(file);
        if (entries.isEmpty()) {
            throw new Failure("There is no " + kind + " in " + file + "; see docs/notifications.md.");
        }
        for (String name : names) {
            if (!entries.containsKey(name)) {
                throw new Failure(file + " has no " + kind + " " + name + ", only " + entries.keySet() + ".");
            }
        }
        entries.keySet().removeIf(name -> !names.isEmpty() && !names.contains(name));
        return entries;
    }
}
