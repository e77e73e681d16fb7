package io.bidlake.services.connect;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import io.bidlake.services.Failure;
import io.bidlake.services.Problems;
import io.bidlake.settings.PlainJson;
import io.bidlake.settings.TextFiles;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** A connector as it stands in its file, in the form that Connect's {@code POST /connectors} takes. */
public record ConnectorFile(Path path, String name, Map<String, String> config) {

    /** The files, and the {@code .json} files directly in the folders. */
    public static List<ConnectorFile> readAll(List<Path> paths) {
        List<ConnectorFile> connectors = new ArrayList<>();
        for (Path path : paths) {
            try (Stream<Path> files = Files.isDirectory(path)
                    ? Files.list(path)
                            .filter(file -> file.toString().endsWith(".json"))
                            .sorted()
                    : Stream.of(path)) {
                files.map(ConnectorFile::read).forEach(connectors::add);
            } catch (IOException e) {
                throw new UncheckedIOException(Problems.describe(e), e);
            }
        }
        Map<String, Path> byName = new HashMap<>();
        for (ConnectorFile connector : connectors) {
            Path other = byName.put(connector.name(), connector.path());
            if (other != null) {
                throw new Failure(other + " and " + connector.path() + " give their connectors the same name.");
            }
        }
        return connectors;
    }

    public static ConnectorFile read(Path path) {
        return parse(path, TextFiles.read(path));
    }

    public static ConnectorFile parse(Path path, String json) {
        JsonNode file;
        try {
            file = PlainJson.MAPPER.readTree(json);
        } catch (JsonProcessingException e) {
            throw new Failure(
                    path + " is not valid JSON at line " + e.getLocation().getLineNr() + ": " + e.getOriginalMessage(),
                    e);
        }
        if (!file.path("name").isTextual() || !file.path("config").isObject()) {
            throw new Failure(path + " needs a \"name\" and a \"config\" object.");
        }
        Map<String, String> config = new LinkedHashMap<>();
        for (Map.Entry<String, JsonNode> option : file.path("config").properties()) {
            if (!option.getValue().isValueNode() || option.getValue().isNull()) {
                throw new Failure(
                        path + ": " + option.getKey() + " must be a string; Connect's lists are separated by commas.");
            }
            config.put(option.getKey(), option.getValue().asText());
        }
        config.putIfAbsent("name", file.path("name").asText());
        return new ConnectorFile(path, file.path("name").asText(), config);
    }
}
