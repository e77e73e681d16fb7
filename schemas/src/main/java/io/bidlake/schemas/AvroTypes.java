package io.bidlake.schemas;

import java.util.List;
import org.apache.avro.LogicalType;
import org.apache.avro.LogicalTypes;
import org.apache.avro.NameValidator;
import org.apache.avro.Schema;

/** Questions about Avro types that Avro's own API leaves to its callers. */
public final class AvroTypes {
    private AvroTypes() {}

    /** The types that a value may have, apart from null. */
    public static List<Schema> branches(Schema type) {
        return (type.isUnion() ? type.getTypes() : List.of(type))
                .stream().filter(branch -> branch.getType() != Schema.Type.NULL).toList();
    }

    /** The first type other than null. */
    public static Schema present(Schema type) {
        return branches(type).get(0);
    }

    /** Whether it is a union whose first branch is null. */
    public static boolean startsWithNull(Schema type) {
        return type.isUnion()
                && !type.getTypes().isEmpty()
                && type.getTypes().get(0).getType() == Schema.Type.NULL;
    }

    public static Schema optional(Schema type) {
        return Schema.createUnion(Schema.create(Schema.Type.NULL), type);
    }

    /** The logical type's name, or an empty string. Ill-formed logical types count as absent, as Avro specifies. */
    public static String logicalName(Schema type) {
        LogicalType logical = LogicalTypes.fromSchemaIgnoreInvalid(type);
        return logical == null ? "" : logical.getName();
    }

    /** The scale of a decimal. */
    public static int scale(Schema decimal) {
        return ((LogicalTypes.Decimal) LogicalTypes.fromSchema(decimal)).getScale();
    }

    /** As lenient as Confluent's registry, which takes names such as {@code my-server.public.orders}. */
    public static Schema.Parser parser() {
        return new Schema.Parser(new NameValidator() {
                    @Override
                    public Result validate(String name) {
                        return name == null || name.isEmpty() || name.contains(".")
                                ? new Result("Illegal name: " + name)
                                : OK;
                    }
                })
                .setValidateDefaults(false);
    }
}
