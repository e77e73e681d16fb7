package io.bidlake.local.registry;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.apache.avro.Schema;
import org.apache.avro.SchemaCompatibility;
import org.jspecify.annotations.Nullable;

/** Confluent's compatibility levels, decided by Avro's own resolution rules. */
enum Compatibility {
    NONE,
    BACKWARD,
    BACKWARD_TRANSITIVE,
    FORWARD,
    FORWARD_TRANSITIVE,
    FULL,
    FULL_TRANSITIVE;

    static Compatibility parse(String name) {
        return Arrays.stream(values())
                .filter(level -> level.name().equalsIgnoreCase(name))
                .findFirst()
                .orElseThrow(() -> new ApiError(
                        42203, "Invalid compatibility level. Valid values are " + Arrays.toString(values())));
    }

    /** Why the candidate may not follow these versions, which are oldest first. Empty if it may. */
    List<String> violations(Schema candidate, List<Schema> versions) {
        boolean full = name().startsWith("FULL");
        int first = name().endsWith("TRANSITIVE") ? 0 : Math.max(0, versions.size() - 1);
        List<String> violations = new ArrayList<>();
        for (Schema earlier : versions.subList(first, versions.size())) {
            if (full || name().startsWith("BACKWARD")) {
                violations.addAll(unreadable(candidate, earlier));
            }
            if (full || name().startsWith("FORWARD")) {
                violations.addAll(unreadable(earlier, candidate));
            }
        }
        return violations.stream().distinct().toList();
    }

    private static List<String> unreadable(Schema reader, Schema writer) {
        List<String> found = new ArrayList<>();
        collect(reader, writer, "", new HashSet<>(), found);
        return found;
    }

    /** Descends to the innermost field at fault, because Avro blames only the outermost union around it. */
    private static void collect(Schema reader, Schema writer, String path, Set<String> enclosing, List<String> found) {
        var faults = SchemaCompatibility.checkReaderWriterCompatibility(reader, writer)
                .getResult()
                .getIncompatibilities();
        if (faults.isEmpty()) {
            return;
        }
        int before = found.size();
        Schema readerRecord = record(reader);
        Schema writerRecord = record(writer);
        if (readerRecord != null && writerRecord != null && enclosing.add(readerRecord.getFullName())) {
            for (Schema.Field field : readerRecord.getFields()) {
                String fieldPath = path.isEmpty() ? field.name() : path + "." + field.name();
                Schema.Field written = SchemaCompatibility.lookupWriterField(writerRecord, field);
                if (written != null) {
                    collect(field.schema(), written.schema(), fieldPath, enclosing, found);
                } else if (!field.hasDefaultValue()) {
                    found.add("field '" + fieldPath + "': READER_FIELD_MISSING_DEFAULT_VALUE");
                }
            }
            enclosing.remove(readerRecord.getFullName());
        }
        if (found.size() == before) {
            String where = path.isEmpty() ? "the schema" : "field '" + path + "'";
            found.add(where + ": " + faults.get(0).getType() + " ("
                    + faults.get(0).getMessage() + ")");
        }
    }

    private static @Nullable Schema record(Schema type) {
        return switch (type.getType()) {
            case RECORD -> type;
            case ARRAY -> record(type.getElementType());
            case MAP -> record(type.getValueType());
            case UNION ->
                type.getTypes().stream()
                        .map(Compatibility::record)
                        .filter(Objects::nonNull)
                        .findFirst()
                        .orElse(null);
            default -> null;
        };
    }
}
