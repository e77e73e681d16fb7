package io.bidlake.openrtb.rows;

import io.bidlake.openrtb.privacy.Privacy;
import io.bidlake.openrtb.reading.LoosePath;
import io.bidlake.openrtb.reading.Reading;
import io.bidlake.openrtb.reading.Shape;
import io.bidlake.openrtb.reading.Slot;
import io.bidlake.schemas.Dataset;
import io.bidlake.schemas.RawTopic;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import org.apache.avro.Schema;

/** Which paths of one topic's messages are read, and which end in a column. */
public final class Coverage {
    /** Fields that code, not a column's {@code from}, takes into a row. */
    private static final Pattern BY_CODE = Pattern.compile(
            "event_timestamp|received_at|device\\.devicetype|(?:imp|seatbid\\.bid)\\.exp|(?:.*\\.)?(?:coppa|gdpr|lmt|consent|us_privacy|gpp|gpp_sid|gpc|atts)");

    private final Shape shape;
    private final Set<Slot> withColumn = new HashSet<>();

    public Coverage(RawTopic topic, DeclaredColumns declared) {
        shape = Shape.of(topic.schema());
        if (topic == RawTopic.BID_REQUESTS) {
            Privacy.OUTSIDE_THE_SCHEMA.forEach(this::cover);
        }
        for (Dataset table : topic.facts()) {
            for (Schema.Field column : table.schema().getFields()) {
                Projection.sources(column).forEach(this::cover);
                Arrays.stream(Projection.elsewhere(column, shape)).forEach(path -> withColumn.add(path.field()));
            }
            declared.of(table).forEach(column -> cover(column.path()));
        }
    }

    private void cover(String path) {
        withColumn.add(new LoosePath(shape, path, Reading.TEXT).field());
    }

    /** The start of the path up to the first key that nothing reads, if there is one. */
    public Optional<String> skippedPart(List<String> keys) {
        List<Slot> slots = slots(keys);
        boolean isRead = slots.size() == keys.size()
                || (!slots.isEmpty() && slots.get(slots.size() - 1).shape() == null);
        return isRead ? Optional.empty() : Optional.of(String.join(".", keys.subList(0, slots.size() + 1)));
    }

    public boolean hasColumn(List<String> keys) {
        List<Slot> slots = slots(keys);
        return skippedPart(keys).isEmpty()
                && (withColumn.contains(slots.get(slots.size() - 1))
                        || slots.get(slots.size() - 1).reading() == Reading.OBJECT
                        || BY_CODE.matcher(slots.get(slots.size() - 1).path()).matches());
    }

    /** The tag that our schema gives it. */
    public Optional<String> pii(List<String> keys) {
        return slots(keys).stream().map(Slot::pii).filter(Objects::nonNull).findFirst();
    }

    private List<Slot> slots(List<String> keys) {
        List<Slot> slots = new ArrayList<>();
        Shape inner = shape;
        for (String key : keys) {
            Slot slot = inner == null ? null : inner.slotOf(key);
            if (slot == null) {
                break;
            }
            slots.add(slot);
            inner = slot.shape();
        }
        return slots;
    }
}
