package io.bidlake.schemas.registry;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.avro.Schema;

/** A registry for dry runs, which keeps its schemas to itself and checks nothing. Not thread-safe. */
public final class MemoryRegistry implements SchemaRegistry {
    private final List<Schema> schemas = new ArrayList<>();
    private final Map<String, Integer> ids = new HashMap<>();
    private final Map<String, List<Schema>> subjects = new HashMap<>();

    @Override
    public Schema schema(int id) {
        if (id < 1 || id > schemas.size()) {
            throw new RegistryException(RegistryException.Kind.NOT_FOUND, "Schema " + id + " not found");
        }
        return schemas.get(id - 1);
    }

    @Override
    public int register(String subject, Schema schema) {
        List<Schema> versions = subjects.computeIfAbsent(subject, unused -> new ArrayList<>());
        // By its text, because Avro's own equals ignores docs and aliases.
        int id = ids.computeIfAbsent(schema.toString(), unused -> {
            schemas.add(schema);
            return schemas.size();
        });
        if (!versions.contains(schema)) {
            versions.add(schema);
        }
        return id;
    }

    @Override
    public List<Schema> versions(String subject) {
        return List.copyOf(subjects.getOrDefault(subject, List.of()));
    }
}
