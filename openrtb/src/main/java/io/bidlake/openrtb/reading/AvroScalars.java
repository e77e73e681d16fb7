package io.bidlake.openrtb.reading;

import static java.util.Objects.requireNonNull;

import io.bidlake.openrtb.reading.AvroReader.Step;
import io.bidlake.schemas.AvroTypes;
import io.bidlake.schemas.Limit;
import io.bidlake.schemas.RejectReason;
import io.bidlake.schemas.rows.Repair;
import io.bidlake.schemas.wire.BoundedDecoder;
import java.io.IOException;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.function.Predicate;
import org.apache.avro.LogicalTypes;
import org.apache.avro.Schema;
import org.jspecify.annotations.Nullable;

/** Reads Avro's scalar types as the scalars that a {@link Reading} takes. */
final class AvroScalars {
    private static final int TABLE_DIGITS = 38;
    private static final int MAX_DECIMAL_BYTES = 42; // Enough for the longest number that JSON may hold.

    private AvroScalars() {}

    static Step step(Schema type, Slot slot) {
        Step step = plain(type, slot);
        Predicate<Object> fits = slot.reading() == Reading.AS_SENT ? rangeOfColumn(type) : null;
        return fits == null
                ? step
                : (in, builder) -> {
                    Object value = requireNonNull(step.read(in, builder));
                    if (fits.test(value)) {
                        return value;
                    }
                    builder.row().warn(Repair.UNREADABLE, slot.path());
                    return null;
                };
    }

    /** A value that no table can hold must not cost the whole row its place there. Null if every value fits. */
    private static @Nullable Predicate<Object> rangeOfColumn(Schema type) {
        String logical = AvroTypes.logicalName(type);
        if (logical.contains("timestamp")) {
            return millis -> isInTableYears(
                    Math.floorDiv((Long) millis, Duration.ofDays(1).toMillis()));
        } else if (logical.equals("date")) {
            return day -> isInTableYears((Long) day);
        }
        return logical.equals("decimal") ? decimal -> ((BigDecimal) decimal).precision() <= TABLE_DIGITS : null;
    }

    private static boolean isInTableYears(long epochDay) {
        return epochDay >= LocalDate.of(1, 1, 1).toEpochDay()
                && epochDay <= LocalDate.of(9999, 12, 31).toEpochDay();
    }

    private static Step plain(Schema type, Slot slot) {
        String logical = AvroTypes.logicalName(type);
        return switch (type.getType()) {
            case NULL -> (in, builder) -> null;
            case BOOLEAN -> (in, builder) -> in.readBoolean();
            case INT -> (in, builder) -> (long) in.readInt();
            case LONG -> {
                long unitsPerMilli = logical.endsWith("timestamp-micros")
                        ? 1_000
                        : logical.endsWith("timestamp-nanos") ? 1_000_000 : 1;
                // A time that has no zone is read as one that is written without.
                yield logical.startsWith("local-") && slot.reading() == Reading.TIME
                        ? (in, builder) -> LocalDateTime.ofInstant(
                                        Instant.ofEpochMilli(Math.floorDiv(in.readLong(), unitsPerMilli)),
                                        ZoneOffset.UTC)
                                .toString()
                        : (in, builder) -> Math.floorDiv(in.readLong(), unitsPerMilli);
            }
            // By its shortest decimal, so that a price of 0.1f is not read as 0.10000000149.
            case FLOAT -> (in, builder) -> Double.valueOf(Float.toString(in.readFloat()));
            case DOUBLE -> (in, builder) -> in.readDouble();
            case STRING -> (in, builder) -> in.readString();
            case ENUM ->
                (in, builder) -> type.getEnumSymbols()
                        .get(choice(in, type.getEnumSymbols().size()));
            case BYTES, FIXED -> logical.equals("decimal") ? decimal(type, slot) : (in, builder) -> in.readBinary(type);
            case RECORD, ARRAY, MAP, UNION -> throw new IllegalArgumentException("Not a scalar: " + type);
        };
    }

    /**
     * The type of a column for values of this type, or null if it is not a scalar. Whole numbers are all long and the
     * others all double, so that a writer can widen a field without any change to its column.
     */
    static @Nullable Schema columnType(Schema type) {
        String logical = AvroTypes.logicalName(type);
        if (logical.contains("timestamp")) {
            return LogicalTypes.timestampMillis().addToSchema(Schema.create(Schema.Type.LONG));
        } else if (logical.equals("date")) {
            return LogicalTypes.date().addToSchema(Schema.create(Schema.Type.INT));
        } else if (logical.equals("decimal")) {
            return AvroTypes.scale(type) > TABLE_DIGITS
                    ? null
                    : LogicalTypes.decimal(TABLE_DIGITS, AvroTypes.scale(type))
                            .addToSchema(Schema.create(Schema.Type.BYTES));
        }
        return switch (type.getType()) {
            case BOOLEAN -> Schema.create(Schema.Type.BOOLEAN);
            case INT, LONG -> Schema.create(Schema.Type.LONG);
            case FLOAT, DOUBLE -> Schema.create(Schema.Type.DOUBLE);
            case STRING, ENUM -> Schema.create(Schema.Type.STRING);
            case BYTES, FIXED -> Schema.create(Schema.Type.BYTES);
            case NULL, RECORD, ARRAY, MAP, UNION -> null;
        };
    }

    /** The position of a union's branch or an enum's symbol. */
    static int choice(BoundedDecoder in, int choices) throws IOException {
        int choice = in.readInt();
        if (choice < 0 || choice >= choices) {
            throw new IOException("there is no branch or symbol " + choice);
        }
        return choice;
    }

    private static Step decimal(Schema type, Slot slot) {
        int scale = AvroTypes.scale(type);
        return (in, builder) -> {
            byte[] unscaled = in.readBinary(type);
            if (unscaled.length > MAX_DECIMAL_BYTES || scale > Limit.NUMBER_LENGTH.max()) {
                throw new Rejection(RejectReason.TOO_LARGE, Limit.NUMBER_LENGTH.exceededBy(slot.path()));
            }
            if (unscaled.length == 0) {
                throw new IOException("a decimal has no bytes");
            }
            return new BigDecimal(new BigInteger(unscaled), scale);
        };
    }
}
