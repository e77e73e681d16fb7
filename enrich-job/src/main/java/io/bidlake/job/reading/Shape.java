package io.bidlake.job.reading;

import static java.util.Objects.requireNonNull;

import io.bidlake.schemas.AvroTypes;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import org.apache.avro.Schema;
import org.jspecify.annotations.Nullable;

/** The fields of one kind of object, compiled from a raw schema. Both the JSON and the Avro reader fill it. */
public final class Shape {
    /** A slot under one of its names. Rank 0 is its own name; where several are sent, the lowest rank wins. */
    record Match(Slot slot, int rank) {}

    private final Map<String, Match> byName = new HashMap<>();
    private final Map<String, Match> byOtherName = new HashMap<>();

    private Shape() {}

    public static Shape of(Schema record) {
        return of(record, "");
    }

    static Shape empty() {
        return new Shape();
    }

    private static Shape of(Schema record, String prefix) {
        Shape shape = new Shape();
        for (Schema.Field field : record.getFields()) {
            Schema type = AvroTypes.present(field.schema());
            boolean repeated = type.getType() == Schema.Type.ARRAY;
            Schema item = repeated ? type.getElementType() : type;
            String path = prefix + field.name();
            Shape inner = item.getType() == Schema.Type.RECORD ? of(item, path + ".") : null;
            Slot slot = new Slot(path, shape.size(), repeated, Reading.of(field, item), inner);
            shape.byName.put(field.name(), new Match(slot, 0));
            int rank = 1;
            shape.byOtherName.put(field.name(), new Match(slot, rank));
            for (String alias : field.aliases()) {
                rank++;
                shape.byOtherName.put(alias, new Match(slot, rank));
            }
        }
        return shape;
    }

    /** Makes room for a field that only one writer has. */
    void add(String name, Slot slot) {
        byName.put(name, new Match(slot, 0));
    }

    int size() {
        return byName.size();
    }

    /** The slot that a sent key means: by its name, in another letter case, or by an alias. */
    @Nullable
    Match match(String key) {
        Match exact = byName.get(key);
        return exact != null ? exact : byOtherName.get(key.toLowerCase(Locale.ROOT));
    }

    @Nullable
    Slot slot(String name) {
        Match match = byName.get(name);
        return match == null ? null : match.slot();
    }

    /** The slots of a writer's fields, by field name. Of several fields that mean one slot, the best named gets it. */
    Map<String, Match> matchAll(Schema record) {
        Map<Integer, String> best = new HashMap<>();
        Map<String, Match> matches = new HashMap<>();
        for (Schema.Field field : record.getFields()) {
            Match match = match(field.name());
            if (match != null) {
                matches.put(field.name(), match);
                best.merge(
                        match.slot().index(),
                        field.name(),
                        (earlier, later) -> match.rank()
                                        < requireNonNull(matches.get(earlier)).rank()
                                ? later
                                : earlier);
            }
        }
        matches.keySet().retainAll(best.values());
        return matches;
    }
}
