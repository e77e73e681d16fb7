package io.bidlake.openrtb;

import com.google.openrtb.OpenRtb;
import com.google.protobuf.Descriptors.EnumValueDescriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Message;
import io.bidlake.schemas.AvroTypes;
import io.bidlake.schemas.RawTopic;
import io.bidlake.settings.PlainJson;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.apache.avro.Schema;
import org.apache.avro.generic.GenericData;
import org.apache.avro.generic.GenericRecord;

/** A seeded request or response, of the fields that both we and Google's library know, as Avro, JSON and its protobuf. */
record RandomAuction(Object avro, Object json, Object protobuf) {
    static RandomAuction of(RawTopic topic, Random random) {
        return message(
                topic.schema(),
                topic == RawTopic.BID_REQUESTS ? OpenRtb.BidRequest.newBuilder() : OpenRtb.BidResponse.newBuilder(),
                random);
    }

    byte[] jsonBytes() {
        return PlainJson.bytes(json);
    }

    byte[] protobufBytes() {
        return ((Message) protobuf).toByteArray();
    }

    private static RandomAuction message(Schema type, Message.Builder builder, Random random) {
        GenericRecord record = new GenericData.Record(type);
        Map<String, Object> object = new LinkedHashMap<>();
        for (Schema.Field field : type.getFields()) {
            FieldDescriptor theirs = builder.getDescriptorForType().findFieldByName(field.name());
            if (theirs == null
                    || (!field.name().equals("id") && random.nextInt(6) == 0)
                    || (theirs.getContainingOneof() != null && builder.hasOneof(theirs.getContainingOneof()))) {
                continue;
            }
            RandomAuction value = field(AvroTypes.present(field.schema()), theirs, builder, random);
            record.put(field.pos(), value.avro);
            object.put(field.name(), value.json);
            builder.setField(theirs, value.protobuf);
        }
        return new RandomAuction(record, object, builder.buildPartial());
    }

    private static RandomAuction field(Schema type, FieldDescriptor theirs, Message.Builder outer, Random random) {
        if (type.getType() == Schema.Type.ARRAY) {
            List<RandomAuction> items = IntStream.range(0, random.nextInt(4))
                    .mapToObj(index -> field(type.getElementType(), theirs, outer, random))
                    .toList();
            return new RandomAuction(
                    items.stream().map(RandomAuction::avro).toList(),
                    items.stream().map(RandomAuction::json).toList(),
                    items.stream().map(RandomAuction::protobuf).toList());
        }
        return switch (theirs.getJavaType()) {
            case MESSAGE -> message(type, outer.newBuilderForField(theirs), random);
            case STRING -> same(RandomEvent.TEXTS.get(random.nextInt(RandomEvent.TEXTS.size())));
            case DOUBLE -> same(random.nextInt(-10_000_000, 1_000_000_000) / 1e7);
            case BOOLEAN -> {
                int flag = random.nextInt(2);
                yield new RandomAuction(flag, flag, flag == 1);
            }
            case ENUM -> {
                List<EnumValueDescriptor> values = theirs.getEnumType().getValues();
                EnumValueDescriptor value = values.get(random.nextInt(values.size()));
                yield new RandomAuction(value.getNumber(), value.getNumber(), value);
            }
            default -> same(random.nextInt(-2, 1_000));
        };
    }

    private static RandomAuction same(Object value) {
        return new RandomAuction(value, value, value);
    }
}
