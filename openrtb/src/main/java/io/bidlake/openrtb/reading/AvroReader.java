package io.bidlake.openrtb.reading;

import io.bidlake.schemas.AvroTypes;
import io.bidlake.schemas.Limit;
import io.bidlake.schemas.RejectReason;
import io.bidlake.schemas.wire.BoundedDecoder;
import io.bidlake.schemas.wire.WireFormat;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.avro.Schema;
import org.apache.avro.generic.GenericDatumReader;
import org.jspecify.annotations.Nullable;

/**
 * Reads the messages of one writer's schema into a shape. Fields are matched by name and their values go through the
 * same readings as JSON's, so a producer's types need not be ours.
 */
public final class AvroReader {
    /** Reads one value of a known Avro type, as {@link MessageBuilder#put} takes it. */
    @FunctionalInterface
    interface Step {
        @Nullable
        Object read(BoundedDecoder in, MessageBuilder builder) throws IOException;
    }

    private record FieldStep(
            Shape.@Nullable Match match, Shape.@Nullable Match twin, boolean startsWithNull, Step step) {}

    private final Shape shape;
    private final FieldStep[] fields;

    public AvroReader(Schema writer, Shape shape) {
        this.shape = shape;
        this.fields = fieldSteps(writer, shape);
    }

    public Node read(byte[] framed) {
        BoundedDecoder in = new BoundedDecoder(framed, WireFormat.frameLength(framed));
        MessageBuilder builder = new MessageBuilder(shape);
        try {
            readFields(fields, builder.message(), in, builder);
            in.expectEnd();
            return builder.message();
        } catch (IOException e) {
            throw invalid(in, e);
        }
    }

    static Rejection invalid(BoundedDecoder in, IOException cause) {
        return new Rejection(
                RejectReason.MALFORMED, "invalid Avro at byte " + in.position() + ": " + cause.getMessage());
    }

    private static void readFields(FieldStep[] fields, Node node, BoundedDecoder in, MessageBuilder builder)
            throws IOException {
        for (FieldStep field : fields) {
            if (field.startsWithNull() && in.skipIndexZero()) {
                continue;
            }
            Object sent = field.step().read(in, builder);
            if (field.twin() != null) {
                builder.put(node, field.twin(), sent);
            }
            if (field.match() != null) {
                builder.put(node, field.match(), sent);
            }
        }
    }

    private static FieldStep[] fieldSteps(Schema record, Shape shape) {
        Map<String, Shape.Match> matches = shape.matchAll(record);
        return record.getFields().stream()
                .map(field -> {
                    Shape.Match match = matches.get(field.name());
                    Slot twin = shape.twin(field.name());
                    if (twin != null) {
                        // Our own slot is a scalar's, and has no use for an object.
                        return new FieldStep(
                                twin.shape() == null ? match : null,
                                new Shape.Match(twin, 0),
                                AvroTypes.startsWithNull(field.schema()),
                                step(field.schema(), twin, false));
                    }
                    return new FieldStep(
                            match,
                            null,
                            AvroTypes.startsWithNull(field.schema()),
                            match == null ? skip(field.schema()) : step(field.schema(), match.slot(), false));
                })
                .toArray(FieldStep[]::new);
    }

    private static Step step(Schema type, Slot slot, boolean inArray) {
        Shape shape = slot.shape();
        return switch (type.getType()) {
            case UNION ->
                union(type.getTypes().stream()
                        .map(branch -> step(branch, slot, inArray))
                        .toArray(Step[]::new));
            case ARRAY -> inArray ? skip(type) : array(step(type.getElementType(), slot, true));
            case RECORD -> shape == null ? skip(type) : record(fieldSteps(type, shape), slot, shape);
            case MAP -> slot.reading() == Reading.AS_SENT ? map(step(type.getValueType(), slot, true)) : skip(type);
            default -> AvroScalars.step(type, slot);
        };
    }

    private static Step union(Step[] branches) {
        return (in, builder) -> branches[AvroScalars.choice(in, branches.length)].read(in, builder);
    }

    private static Step array(Step item) {
        return (in, builder) -> {
            List<@Nullable Object> items = new ArrayList<>();
            in.forEachItem(() -> items.add(item.read(in, builder)));
            return items;
        };
    }

    private static Step map(Step value) {
        return (in, builder) -> {
            Map<String, @Nullable Object> entries = new LinkedHashMap<>();
            in.forEachItem(() -> entries.put(in.readString(), value.read(in, builder)));
            return entries;
        };
    }

    private static Step record(FieldStep[] fields, Slot slot, Shape shape) {
        return (in, builder) -> {
            Node outerRow = builder.row();
            Node node = builder.enter(slot, shape);
            readFields(fields, node, in, builder);
            builder.leave(outerRow);
            return node;
        };
    }

    private static Step skip(Schema type) {
        return (in, builder) -> {
            skip(type, in, 1);
            return MessageBuilder.OPAQUE;
        };
    }

    /** Avro's own skipping has no bound on depth, and a recursive schema lets a message choose its depth. */
    private static void skip(Schema type, BoundedDecoder in, int depth) throws IOException {
        Limits.check(Limit.NESTING, depth, "the message");
        switch (type.getType()) {
            case UNION ->
                skip(type.getTypes().get(AvroScalars.choice(in, type.getTypes().size())), in, depth);
            case RECORD -> {
                for (Schema.Field field : type.getFields()) {
                    skip(field.schema(), in, depth + 1);
                }
            }
            case ARRAY -> in.forEachItem(() -> skip(type.getElementType(), in, depth + 1));
            case MAP ->
                in.forEachItem(() -> {
                    in.skipString();
                    skip(type.getValueType(), in, depth + 1);
                });
            default -> GenericDatumReader.skip(type, in);
        }
    }
}
