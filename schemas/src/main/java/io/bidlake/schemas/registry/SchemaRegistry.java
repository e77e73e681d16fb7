package io.bidlake.schemas.registry;

import java.util.List;
import java.util.UUID;
import org.apache.avro.Schema;

/** Schemas by id and by subject. Every method may throw {@link RegistryException}. */
public interface SchemaRegistry {
    Schema schema(int id);

    /** By the id that Confluent's serializers put in a header. */
    default Schema schema(UUID guid) {
        throw new RegistryException(RegistryException.Kind.NOT_FOUND, "Schema " + guid + " not found");
    }

    /** The id of the schema, which becomes the subject's newest version unless the subject has it already. */
    int register(String subject, Schema schema);

    /** The subject's versions, oldest first; empty if there is no such subject. */
    List<Schema> versions(String subject);
}
