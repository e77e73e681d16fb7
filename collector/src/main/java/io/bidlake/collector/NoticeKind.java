package io.bidlake.collector;

import io.bidlake.schemas.RawTopic;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import org.apache.avro.Schema;

/** A raw topic whose events can be fired as URLs. What the collector knows of it comes from its schema. */
public final class NoticeKind {
    public static final List<NoticeKind> ALL = Arrays.stream(RawTopic.values())
            .filter(RawTopic::isFlat)
            .map(NoticeKind::new)
            .toList();

    private final RawTopic topic;
    private final String name;
    private final String path;
    private final Map<String, String> fieldsBySpelling = new HashMap<>();
    private final Set<String> numberFields = new HashSet<>();

    private NoticeKind(RawTopic topic) {
        this.topic = topic;
        this.name = topic.topic().replaceFirst("(-event)?s$", "");
        this.path = "/v1/" + name;
        for (Schema.Field field : topic.schema().getFields()) {
            List<Object> otherNames = new ArrayList<>(field.aliases());
            if (field.getObjectProp("also") instanceof List<?> also) {
                otherNames.addAll(also);
            }
            otherNames.forEach(other -> fieldsBySpelling.putIfAbsent(bare(other.toString()), field.name()));
            fieldsBySpelling.put(bare(field.name()), field.name());
            fieldsBySpelling.put(field.name(), field.name());
            if (field.schema().getTypes().stream()
                    .map(Schema::getType)
                    .anyMatch(Set.of(Schema.Type.INT, Schema.Type.LONG, Schema.Type.DOUBLE)::contains)) {
                numberFields.add(field.name());
            }
        }
    }

    public static NoticeKind of(RawTopic topic) {
        return ALL.stream().filter(kind -> kind.topic == topic).findFirst().orElseThrow();
    }

    public static NoticeKind named(String name) {
        return ALL.stream()
                .filter(kind -> kind.name.equals(name))
                .findFirst()
                .orElseThrow(() -> new IllegalArgumentException("The kind of a link is one of "
                        + ALL.stream().map(NoticeKind::name).toList() + ", not " + name + "."));
    }

    public String name() {
        return name;
    }

    RawTopic topic() {
        return topic;
    }

    String path() {
        return path;
    }

    String idField() {
        return topic.idColumn();
    }

    /** The job takes a field under several names, so only its own name can tell whether it is signed. */
    String fieldOf(String parameter) {
        String field = fieldsBySpelling.get(parameter);
        return field != null ? field : fieldsBySpelling.getOrDefault(bare(parameter), parameter);
    }

    boolean has(String parameter) {
        return fieldsBySpelling.containsKey(bare(parameter));
    }

    boolean isNumber(String field) {
        return numberFields.contains(field);
    }

    private static String bare(String name) {
        return name.toLowerCase(Locale.ROOT).replace("_", "").replace("-", "");
    }
}
