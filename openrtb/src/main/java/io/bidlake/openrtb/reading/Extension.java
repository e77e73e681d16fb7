package io.bidlake.openrtb.reading;

import static java.util.Objects.requireNonNull;

import io.bidlake.schemas.AvroTypes;
import io.bidlake.schemas.Limit;
import io.bidlake.schemas.Tags;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiPredicate;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.apache.avro.Schema;
import org.jspecify.annotations.Nullable;

/**
 * What a writer's schema has beyond ours, and a shape with room for it. Our own slots keep their positions, so paths
 * that were compiled against the plain shape still hold.
 */
public final class Extension {
    /** Named types let a small schema describe very many fields. Past this many, the rest are not looked at. */
    private static final int MAX_FIELDS = 5_000;

    private record Place(
            String path,
            int level,
            boolean inArray,
            @Nullable String pii,
            Set<String> enclosing) {}

    private final List<AddedField> added = new ArrayList<>();
    private final List<String> unsupported = new ArrayList<>();
    private final Map<String, String> tags = new HashMap<>();
    private final Shape shape;
    private final @Nullable String messageTag;
    private final BiPredicate<String, String> wasAdded;
    private int fields;

    /** The predicate takes a field's path as written and as we know it, and says if it has a column from before we did. */
    public Extension(Schema ours, Schema writer, BiPredicate<String, String> wasAdded) {
        this.wasAdded = wasAdded;
        shape = Shape.of(ours);
        messageTag = Tags.piiKind(Stream.of(writer));
        extend(shape, writer, new Place("", 0, false, null, Set.of(writer.getFullName())));
    }

    public Shape shape() {
        return shape;
    }

    public List<AddedField> added() {
        return added;
    }

    /** Paths of new fields that no column can hold: recursive records, nested arrays, maps of records and the like. */
    public List<String> unsupported() {
        return unsupported;
    }

    /** The writer's {@code pii} tags on fields that we know, by path. */
    public Map<String, String> tags() {
        return tags;
    }

    private void extend(Shape target, Schema record, Place outer) {
        Map<String, Shape.Match> known = target.matchAll(record);
        for (Schema.Field field : record.getFields()) {
            if (++fields > MAX_FIELDS) {
                return;
            }
            Shape.Match match = known.get(field.name());
            String written = outer.path().isEmpty() ? field.name() : outer.path() + "." + field.name();
            String path = match != null ? match.slot().path() : written;
            List<Schema> branches = AvroTypes.branches(field.schema());
            boolean repeated = branches.size() == 1 && branches.get(0).getType() == Schema.Type.ARRAY;
            List<Schema> items = repeated ? AvroTypes.branches(branches.get(0).getElementType()) : branches;
            boolean isRowLevel = match != null && match.slot().isRowLevel();
            boolean inArray = !isRowLevel
                    && (outer.inArray()
                            || repeated
                            || (match != null && match.slot().repeated()));
            // A tag on the whole message cannot be meant for the ids that we join and bill by.
            String pii = stricter(Tags.piiKind(field), match == null ? stricter(outer.pii(), messageTag) : outer.pii());
            Place place = new Place(path, outer.level() + (isRowLevel ? 1 : 0), inArray, pii, outer.enclosing());
            if (match == null) {
                add(slot -> target.add(field.name(), slot), target.size(), field, repeated, items, place);
                continue;
            }
            revisit(match.slot(), items, place);
            if (match.slot().shape() == null && !match.slot().repeated() && wasAdded.test(written, path)) {
                Place own = new Place(written, place.level(), inArray, place.pii(), place.enclosing());
                add(slot -> target.addTwin(field.name(), slot), target.size(), field, repeated, items, own);
            }
        }
    }

    /** Where a field and one around it differ, neither's mask may be enough. */
    private static @Nullable String stricter(@Nullable String tag, @Nullable String other) {
        return tag == null ? other : other == null || other.equals(tag) || other.equals("geo") ? tag : "id";
    }

    private void revisit(Slot slot, List<Schema> items, Place place) {
        if (slot.shape() != null) {
            items.stream()
                    .filter(item -> item.getType() == Schema.Type.RECORD)
                    .findFirst()
                    .ifPresent(record -> enter(requireNonNull(slot.shape()), record, place));
        } else if (place.pii() != null) {
            tags.put(place.path(), place.pii());
        }
    }

    private void add(
            Consumer<Slot> target, int index, Schema.Field field, boolean repeated, List<Schema> items, Place place) {
        if (items.isEmpty()) {
            return; // It is always null.
        }
        Schema first = items.get(0);
        if (items.size() == 1
                && first.getType() == Schema.Type.RECORD
                && !place.enclosing().contains(first.getFullName())
                && place.enclosing().size() < Limit.NESTING.max()) {
            Shape inner = Shape.empty();
            target.accept(new Slot(place.path(), index, repeated, false, Reading.OBJECT, place.pii(), inner));
            enter(inner, first, place);
            return;
        }
        boolean isMap = items.size() == 1 && first.getType() == Schema.Type.MAP && !place.inArray();
        List<Schema> scalars = isMap ? AvroTypes.branches(first.getValueType()) : items;
        Schema scalar = scalars.size() == 1
                ? AvroScalars.columnType(scalars.get(0))
                : !isMap && scalars.stream().allMatch(branch -> AvroScalars.columnType(branch) != null)
                        ? Schema.create(Schema.Type.STRING)
                        : null;
        if (scalar == null) {
            unsupported.add(place.path());
            return;
        }
        target.accept(new Slot(
                place.path(),
                index,
                repeated,
                false,
                scalars.size() == 1 ? Reading.AS_SENT : Reading.AS_TEXT,
                place.pii(),
                null));
        Schema type = isMap
                ? Schema.createMap(AvroTypes.optional(scalar))
                : place.inArray() ? Schema.createArray(AvroTypes.optional(scalar)) : scalar;
        added.add(new AddedField(place.path(), place.level(), type, place.pii(), field.doc(), null));
    }

    private void enter(Shape inner, Schema record, Place place) {
        Set<String> enclosing = new HashSet<>(place.enclosing());
        enclosing.add(record.getFullName());
        extend(inner, record, new Place(place.path(), place.level(), place.inArray(), place.pii(), enclosing));
    }
}
