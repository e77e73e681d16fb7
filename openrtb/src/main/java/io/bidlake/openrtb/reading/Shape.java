package io.bidlake.openrtb.reading;

import static java.util.Objects.requireNonNull;

import io.bidlake.schemas.AvroTypes;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import org.apache.avro.Schema;
import org.jspecify.annotations.Nullable;

/** The fields of one kind of object, compiled from a raw schema. Every reader fills it. */
public final class Shape {
    private static final Set<String> ROW_PATHS = Set.of("imp", "seatbid", "seatbid.bid");

    /** A slot under one of its names. Rank 0 is its own name; where several are sent, the lowest rank wins. */
    record Match(Slot slot, int rank) {}

    private final Map<String, Match> byName = new HashMap<>();
    private final Map<String, Match> byOtherName = new HashMap<>();

    /** Second slots, by a writer's names, of fields that it had added before they became ours. */
    private final Map<String, Slot> twins = new HashMap<>();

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
            Slot slot = new Slot(
                    path,
                    shape.size(),
                    repeated,
                    ROW_PATHS.contains(path),
                    Reading.of(field, item),
                    field.getProp("pii"),
                    inner);
            shape.byName.put(field.name(), new Match(slot, 0));
            int rank = 1;
            List<Object> names = new ArrayList<>(List.of(field.name()));
            names.addAll(field.aliases());
            // Avro would hold these, as aliases, against a writer that has a field of its own under one.
            if (field.getObjectProp("also") instanceof List<?> others) {
                names.addAll(others);
            }
            for (Object name : names) {
                shape.byOtherName.putIfAbsent(letters(name.toString()), new Match(slot, rank++));
            }
        }
        return shape;
    }

    /** That of the schema's first field, which no message lacks. */
    public Slot first() {
        return byName.values().stream()
                .map(Match::slot)
                .min(Comparator.comparingInt(Slot::index))
                .orElseThrow();
    }

    /** Makes room for a field that only one writer has. */
    void add(String name, Slot slot) {
        byName.put(name, new Match(slot, 0));
    }

    void addTwin(String name, Slot slot) {
        twins.put(name, slot);
    }

    @Nullable
    Slot twin(String name) {
        return twins.get(name);
    }

    int size() {
        return byName.size() + twins.size();
    }

    /** The slot that a sent key means: by its name or another, in any letter case and with or without underscores. */
    @Nullable
    Match match(String key) {
        Match exact = byName.get(key);
        return exact != null ? exact : byOtherName.get(letters(key));
    }

    /** The slot that a sent key means, or null. */
    public @Nullable Slot slotOf(String key) {
        Match match = match(key);
        return match == null ? null : match.slot();
    }

    /** The slot at the end of a dotted path, or null. */
    public @Nullable Slot slotAt(String path) {
        int dot = path.indexOf('.');
        Slot first = slotOf(dot < 0 ? path : path.substring(0, dot));
        if (dot < 0 || first == null) {
            return first;
        }
        return first.shape() == null ? null : first.shape().slotAt(path.substring(dot + 1));
    }

    /** The slot that a sent key means, which is made if there is none. */
    Slot open(String key, String path) {
        if (match(key) == null) {
            add(key, new Slot(path, size(), false, false, Reading.LOOSE, null, new Shape()));
        }
        return requireNonNull(slotOf(key));
    }

    /** Keys that start with an underscore, such as a database's {@code _id}, are someone else's. */
    private static String letters(String key) {
        String lower = key.toLowerCase(Locale.ROOT);
        return lower.startsWith("_") ? lower : lower.replace("_", "").replace("-", "");
    }

    @Nullable
    Slot slot(String name) {
        Match match = byName.get(name);
        return match == null ? null : match.slot();
    }

    /** The slot of each of a table's columns, or null. */
    public List<@Nullable Slot> slotsOf(List<String> columns) {
        Map<String, Match> matches = matchAll(columns);
        return columns.stream()
                .map(matches::get)
                .map(match -> match == null ? null : match.slot())
                .toList();
    }

    Map<String, Match> matchAll(Schema record) {
        return matchAll(record.getFields().stream().map(Schema.Field::name).toList());
    }

    /** Of several names that mean one slot, the best gets it. */
    private Map<String, Match> matchAll(List<String> names) {
        Map<Integer, String> best = new HashMap<>();
        Map<String, Match> matches = new HashMap<>();
        for (String name : names) {
            Match match = match(name);
            if (match != null) {
                matches.put(name, match);
                best.merge(
                        match.slot().index(),
                        name,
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
