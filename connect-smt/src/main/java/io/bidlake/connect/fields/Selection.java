package io.bidlake.connect.fields;

import io.bidlake.schemas.Tags;
import java.util.List;
import java.util.Set;
import org.apache.kafka.common.config.AbstractConfig;
import org.apache.kafka.common.config.ConfigDef;
import org.apache.kafka.common.config.ConfigDef.Importance;
import org.apache.kafka.common.config.ConfigDef.Type;
import org.apache.kafka.connect.data.Schema;
import org.apache.kafka.connect.errors.DataException;

/** The fields that a mask applies to: those that are named, and those that carry a tag. */
public record Selection(
        List<FieldName> names, String tagName, Set<String> tags, Set<String> exceptTags, boolean ignoresMissing) {
    private static final String FIELDS = "fields";
    private static final String TAGS = "tags";
    private static final String EXCEPT_TAGS = "tags.except";
    private static final String TAG_NAME = "tag.name";
    private static final String ON_MISSING = "on.missing.field";

    public static ConfigDef options() {
        return new ConfigDef()
                .define(
                        FIELDS,
                        Type.LIST,
                        "",
                        Options.parsedBy(value -> ((List<?>) value).forEach(path -> FieldName.parse((String) path))),
                        Importance.HIGH,
                        "Paths of the fields, such as `user.eids.uids.id`. With neither this nor `tags`, the key or value must be one scalar.")
                .define(
                        TAGS,
                        Type.LIST,
                        "",
                        Importance.HIGH,
                        "Also every field whose tag has one of these values, such as `id` for `\"pii\": \"id\"`. `*` is any value.")
                .define(
                        EXCEPT_TAGS,
                        Type.LIST,
                        "",
                        Importance.MEDIUM,
                        "The values that `*` leaves to other transforms.")
                .define(
                        TAG_NAME,
                        Type.STRING,
                        "pii",
                        Importance.LOW,
                        "The Avro property, or Connect schema parameter, that holds the tag.")
                .define(
                        ON_MISSING,
                        Type.STRING,
                        "fail",
                        ConfigDef.ValidString.in("fail", "ignore"),
                        Importance.MEDIUM,
                        "`fail` or `ignore`, when the record has no field of a given path. Only `fail` catches a misspelt name.");
    }

    public static Selection of(AbstractConfig config) {
        return new Selection(
                FieldName.parseAll(config.getList(FIELDS)),
                config.getString(TAG_NAME),
                Set.copyOf(Tags.values(config.getList(TAGS))),
                Set.copyOf(Tags.values(config.getList(EXCEPT_TAGS))),
                config.getString(ON_MISSING).equals("ignore"));
    }

    /** The paths to follow from the top. An empty path selects the whole. */
    List<FieldName> paths(boolean isScalar) {
        if (!names.isEmpty() || !tags.isEmpty()) {
            return names;
        }
        if (!isScalar) {
            throw new DataException("The record has fields, so set " + FIELDS + " or " + TAGS);
        }
        return List.of(new FieldName(List.of()));
    }

    boolean isTagged(Schema schema) {
        return schema.parameters() != null
                && Tags.values(schema.parameters().get(tagName)).stream()
                        .anyMatch(value -> tags.contains(value) || (tags.contains("*") && !exceptTags.contains(value)));
    }

    void check(Schema schema) {
        if (!ignoresMissing) {
            names.forEach(name -> name.checkExistsIn(schema));
        }
    }

    void checkSchemaless(Object value) {
        if (names.isEmpty() && !tags.isEmpty()) {
            throw new DataException("A record without a schema has no tags, so name its " + FIELDS);
        }
        for (FieldName name : names) {
            if (!ignoresMissing && !name.isPresentIn(value)) {
                throw new DataException(
                        "The record has no field " + name + "; if it is optional, set " + ON_MISSING + "=ignore");
            }
        }
    }
}
