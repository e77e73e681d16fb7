package io.bidlake.provision;

import io.bidlake.schemas.Dataset;
import io.bidlake.schemas.RawTopic;
import io.bidlake.schemas.registry.RegistryClient;
import io.bidlake.schemas.registry.RegistryException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.avro.Schema;

/** The shipped schemas, under their subjects. */
final class SchemaChanges {
    private static final String COMPATIBILITY = "BACKWARD";

    private SchemaChanges() {}

    static List<Change> of(RegistryClient registry) {
        Map<String, Schema> shipped = new LinkedHashMap<>();
        for (RawTopic raw : RawTopic.values()) {
            String subject = raw.topic() + "-value";
            if (holdsOnlyOurs(registry, subject, raw.schema())) {
                shipped.put(subject, raw.schema());
            }
        }
        Arrays.stream(Dataset.values()).forEach(dataset -> shipped.put(dataset.subject(), dataset.schema()));
        List<Change> changes = new ArrayList<>();
        shipped.forEach((subject, schema) -> {
            if (registry.find(subject, schema).isEmpty()) {
                changes.add(new Change("register schema " + subject, () -> {
                    if (registry.compatibility(subject).isEmpty()) {
                        registry.setCompatibility(subject, COMPATIBILITY);
                    }
                    registry.register(subject, schema);
                }));
            }
        });
        return changes;
    }

    /** Producers may have a schema of their own there. The job reads that too, and the registry would refuse ours. */
    private static boolean holdsOnlyOurs(RegistryClient registry, String subject, Schema ours) {
        try {
            return registry.versions(subject).stream()
                    .allMatch(version -> version.getFullName().equals(ours.getFullName()));
        } catch (RegistryException e) {
            if (e.kind() != RegistryException.Kind.PROTOBUF && e.kind() != RegistryException.Kind.JSON_SCHEMA) {
                throw e;
            }
            return false;
        }
    }
}
