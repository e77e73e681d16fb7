package io.bidlake.local.registry;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.UUID;
import java.util.stream.IntStream;
import org.apache.avro.NameValidator;
import org.apache.avro.Schema;
import org.jspecify.annotations.Nullable;

/** The registry's contents. Each change is on disk, in one atomically replaced file, before it is acknowledged. */
final class Subjects {
    /** Stands for the global level in {@link #levels}; no subject has an empty name. */
    static final String GLOBAL = "";

    private static final ObjectMapper JSON = new ObjectMapper();
    private static final int FORMAT = 1;

    record Version(String subject, int version, int id, boolean deleted) {}

    record Stored(int format, List<String> schemas, List<Version> versions, Map<String, Compatibility> levels) {}

    private final Path file;
    // A schema's id is its position here, from 1. Ids are never reused, so old messages stay readable.
    private final List<String> schemas = new ArrayList<>();
    private final List<Version> versions = new ArrayList<>();
    private final Map<String, Compatibility> levels = new TreeMap<>();

    Subjects(Path file) throws IOException {
        this.file = file;
        load();
    }

    String schema(int id) {
        if (id < 1 || id > schemas.size()) {
            throw new ApiError(40403, "Schema " + id + " not found");
        }
        return schemas.get(id - 1);
    }

    String guid(int id) {
        return UUID.nameUUIDFromBytes(schema(id).getBytes(UTF_8)).toString();
    }

    String schema(String guid) {
        return IntStream.rangeClosed(1, schemas.size())
                .filter(id -> guid(id).equals(guid))
                .mapToObj(this::schema)
                .findFirst()
                .orElseThrow(() -> new ApiError(40403, "Schema " + guid + " not found"));
    }

    static boolean isAvro(String schema) {
        return schema.matches("(?s)\\s*[{\\[\"].*");
    }

    List<Version> all(boolean withDeleted) {
        return versions.stream()
                .filter(version -> withDeleted || !version.deleted())
                .toList();
    }

    List<Version> of(String subject, boolean withDeleted) {
        List<Version> found = ofOrEmpty(subject, withDeleted);
        if (found.isEmpty()) {
            throw new ApiError(40401, "Subject '" + subject + "' not found.");
        }
        return found;
    }

    List<Version> ofOrEmpty(String subject, boolean withDeleted) {
        return all(withDeleted).stream()
                .filter(version -> version.subject().equals(subject))
                .toList();
    }

    Optional<Version> find(List<Version> among, String text) {
        return among.stream()
                .filter(version -> schema(version.id()).equals(text))
                .findFirst();
    }

    /** Protobuf is kept as text, so its versions are not checked against each other. */
    List<String> violations(String subject, String candidate, List<Version> against) {
        List<String> earlier =
                against.stream().map(version -> schema(version.id())).toList();
        if (effectiveLevel(subject) == Compatibility.NONE || earlier.isEmpty()) {
            return List.of();
        } else if (isAvro(candidate) != isAvro(earlier.get(earlier.size() - 1))) {
            return List.of("one schema is Avro and the other protobuf");
        }
        return isAvro(candidate)
                ? effectiveLevel(subject)
                        .violations(
                                new Schema.Parser(NameValidator.NO_VALIDATION).parse(candidate),
                                earlier.stream()
                                        .filter(Subjects::isAvro)
                                        .map(text -> new Schema.Parser(NameValidator.NO_VALIDATION).parse(text))
                                        .toList())
                : List.of();
    }

    Version register(String subject, String schema) throws IOException {
        List<Version> live = ofOrEmpty(subject, false);
        Optional<Version> existing = find(live, schema);
        if (existing.isPresent()) {
            return existing.get();
        }
        List<String> violations = violations(subject, schema, live);
        if (!violations.isEmpty()) {
            throw new ApiError(
                    409,
                    "Schema being registered is incompatible with an earlier schema for subject \"" + subject
                            + "\", details: " + violations);
        }
        if (!schemas.contains(schema)) {
            schemas.add(schema);
        }
        int number = ofOrEmpty(subject, true).stream()
                        .mapToInt(Version::version)
                        .max()
                        .orElse(0)
                + 1;
        Version version = new Version(subject, number, schemas.indexOf(schema) + 1, false);
        versions.add(version);
        save();
        return version;
    }

    void delete(List<Version> doomed, boolean permanent) throws IOException {
        if (permanent) {
            versions.removeAll(doomed);
        } else {
            versions.replaceAll(each ->
                    doomed.contains(each) ? new Version(each.subject(), each.version(), each.id(), true) : each);
        }
        save();
    }

    Optional<Compatibility> ownLevel(String subject) {
        return Optional.ofNullable(levels.get(subject));
    }

    Compatibility effectiveLevel(String subject) {
        return ownLevel(subject).or(() -> ownLevel(GLOBAL)).orElse(Compatibility.BACKWARD);
    }

    void setLevel(String subject, @Nullable Compatibility level) throws IOException {
        levels.compute(subject, (unused, old) -> level);
        save();
    }

    private void load() throws IOException {
        schemas.clear();
        versions.clear();
        levels.clear();
        if (Files.exists(file)) {
            Stored stored = JSON.readValue(file.toFile(), Stored.class);
            if (stored.format() != FORMAT) {
                throw new IOException(file + " has format " + stored.format() + ", and this release reads " + FORMAT);
            }
            schemas.addAll(stored.schemas());
            versions.addAll(stored.versions());
            levels.putAll(stored.levels());
        }
    }

    private void save() throws IOException {
        try {
            Path next = file.resolveSibling(file.getFileName() + ".next");
            Files.write(
                    next,
                    JSON.writeValueAsBytes(new Stored(FORMAT, schemas, versions, levels)),
                    StandardOpenOption.CREATE,
                    StandardOpenOption.TRUNCATE_EXISTING,
                    StandardOpenOption.SYNC);
            Files.move(next, file, StandardCopyOption.ATOMIC_MOVE);
        } catch (IOException e) {
            load(); // A retry must not be told that the change exists when a restart would forget it.
            throw e;
        }
    }
}
