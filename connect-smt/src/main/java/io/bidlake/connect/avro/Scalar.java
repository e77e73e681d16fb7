package io.bidlake.connect.avro;

import io.bidlake.schemas.AvroTypes;
import io.bidlake.schemas.wire.BoundedDecoder;
import io.bidlake.schemas.wire.WireFormat;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.sql.Timestamp;
import java.time.Instant;
import java.util.UUID;
import java.util.function.UnaryOperator;
import org.apache.avro.Conversions;
import org.apache.avro.LogicalTypes;
import org.apache.avro.Schema;
import org.apache.avro.generic.GenericData;
import org.apache.kafka.connect.data.Date;
import org.apache.kafka.connect.data.Decimal;
import org.apache.kafka.connect.data.SchemaBuilder;
import org.apache.kafka.connect.data.Time;
import org.apache.kafka.connect.errors.DataException;

/**
 * One Avro scalar type in Connect's terms, and the way back.
 *
 * @param toAvro gives the value in Avro's generic representation
 */
record Scalar(SchemaBuilder connect, ValueReader reader, UnaryOperator<Object> toAvro) {
    private static final long MILLIS_PER_DAY = 86_400_000;
    private static final long NANOS_PER_SECOND = 1_000_000_000;

    static Scalar of(Schema type) {
        String logical = AvroTypes.logicalName(type);
        return switch (logical) {
            case "decimal" -> decimal(type);
            case "big-decimal" -> bigDecimal(type);
            case "date" ->
                new Scalar(
                        Date.builder(),
                        in -> new java.util.Date(in.readInt() * MILLIS_PER_DAY),
                        day -> Math.toIntExact(Math.floorDiv(((java.util.Date) day).getTime(), MILLIS_PER_DAY)));
            case "time-millis" ->
                new Scalar(
                        Time.builder(),
                        in -> new java.util.Date(in.readInt()),
                        time -> Math.toIntExact(((java.util.Date) time).getTime()));
            case "time-micros" -> finerThanMillis(Time.builder(), 1_000_000);
            case "timestamp-millis", "local-timestamp-millis" ->
                new Scalar(
                        timestamp(),
                        in -> new java.util.Date(in.readLong()),
                        time -> ((java.util.Date) time).getTime());
            case "timestamp-micros", "local-timestamp-micros" -> finerThanMillis(timestamp(), 1_000_000);
            case "timestamp-nanos", "local-timestamp-nanos" -> finerThanMillis(timestamp(), NANOS_PER_SECOND);
            default -> logical.equals("uuid") && type.getType() == Schema.Type.FIXED ? fixedUuid(type) : plain(type);
        };
    }

    private static Scalar plain(Schema type) {
        return switch (type.getType()) {
            // Connect has no null type.
            case NULL -> new Scalar(SchemaBuilder.string().optional(), in -> null, value -> value);
            case BOOLEAN -> new Scalar(SchemaBuilder.bool(), BoundedDecoder::readBoolean, value -> value);
            case INT ->
                new Scalar(SchemaBuilder.int32(), BoundedDecoder::readInt, value -> ((Number) value).intValue());
            case LONG -> new Scalar(SchemaBuilder.int64(), BoundedDecoder::readLong, value -> value);
            case FLOAT -> new Scalar(SchemaBuilder.float32(), BoundedDecoder::readFloat, value -> value);
            case DOUBLE -> new Scalar(SchemaBuilder.float64(), BoundedDecoder::readDouble, value -> value);
            case STRING -> new Scalar(SchemaBuilder.string(), BoundedDecoder::readString, value -> value);
            case ENUM ->
                new Scalar(
                        SchemaBuilder.string(),
                        in -> type.getEnumSymbols().get(in.readEnum()),
                        symbol -> new GenericData.EnumSymbol(type, symbol));
            case BYTES, FIXED ->
                new Scalar(
                        SchemaBuilder.bytes(),
                        in -> in.readBinary(type),
                        value -> binary(
                                type,
                                value instanceof ByteBuffer buffer ? WireFormat.remaining(buffer) : (byte[]) value));
            case RECORD, ARRAY, MAP, UNION -> throw new IllegalArgumentException("Not a scalar: " + type);
        };
    }

    private static SchemaBuilder timestamp() {
        return org.apache.kafka.connect.data.Timestamp.builder();
    }

    /** Connect counts milliseconds. This subclass of its Date gives those, and keeps the rest for the way back. */
    private static Scalar finerThanMillis(SchemaBuilder connect, long unitsPerSecond) {
        long nanosPerUnit = NANOS_PER_SECOND / unitsPerSecond;
        return new Scalar(
                connect,
                in -> {
                    long units = in.readLong();
                    return Timestamp.from(Instant.ofEpochSecond(
                            Math.floorDiv(units, unitsPerSecond), Math.floorMod(units, unitsPerSecond) * nanosPerUnit));
                },
                time -> {
                    Instant instant = ((java.util.Date) time).toInstant();
                    return instant.getEpochSecond() * unitsPerSecond + instant.getNano() / nanosPerUnit;
                });
    }

    private static Scalar decimal(Schema type) {
        LogicalTypes.Decimal decimal = (LogicalTypes.Decimal) LogicalTypes.fromSchema(type);
        Conversions.DecimalConversion conversion = new Conversions.DecimalConversion();
        return new Scalar(
                Decimal.builder(decimal.getScale())
                        .parameter(Parameters.PRECISION, Integer.toString(decimal.getPrecision())),
                in -> new BigDecimal(new BigInteger(in.readBinary(type)), decimal.getScale()),
                value -> type.getType() == Schema.Type.FIXED
                        ? conversion.toFixed((BigDecimal) value, type, decimal)
                        : conversion.toBytes((BigDecimal) value, type, decimal));
    }

    /** Each value has a scale of its own, which a Connect decimal cannot, so it becomes text. */
    private static Scalar bigDecimal(Schema type) {
        return new Scalar(
                SchemaBuilder.string(),
                in -> {
                    BoundedDecoder parts = new BoundedDecoder(in.readByteArray(), 0);
                    return new BigDecimal(new BigInteger(parts.readByteArray()), parts.readInt()).toString();
                },
                text -> new Conversions.BigDecimalConversion()
                        .toBytes(new BigDecimal((String) text), type, type.getLogicalType()));
    }

    private static Scalar fixedUuid(Schema type) {
        Conversions.UUIDConversion conversion = new Conversions.UUIDConversion();
        return new Scalar(
                SchemaBuilder.string(),
                in -> conversion
                        .fromFixed(new GenericData.Fixed(type, in.readBinary(type)), type, type.getLogicalType())
                        .toString(),
                text -> conversion.toFixed(UUID.fromString((String) text), type, type.getLogicalType()));
    }

    private static Object binary(Schema type, byte[] bytes) {
        if (type.getType() == Schema.Type.BYTES) {
            return ByteBuffer.wrap(bytes);
        }
        if (bytes.length != type.getFixedSize()) {
            throw new DataException(type.getFullName() + " takes exactly " + type.getFixedSize() + " bytes");
        }
        return new GenericData.Fixed(type, bytes);
    }
}
