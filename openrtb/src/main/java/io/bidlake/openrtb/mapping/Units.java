package io.bidlake.openrtb.mapping;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.bidlake.openrtb.reading.Numbers;
import io.bidlake.openrtb.reading.Reading;
import io.bidlake.openrtb.reading.Shape;
import io.bidlake.openrtb.reading.Slot;
import io.bidlake.openrtb.reading.Times;
import java.math.BigDecimal;
import java.time.ZoneId;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** How a feed counts money and time. */
record Units(boolean inMicros, boolean perEvent, @Nullable ZoneId zone) {
    private static final Set<String> CPM =
            Set.of("imp.bidfloor", "imp.pmp.deals.bidfloor", "seatbid.bid.price", "win_price");
    private static final Set<String> WHOLE = Set.of("cost", "amount", "cost_usd");

    /** Rewrites the object's prices and times, at any depth, in ours. */
    void convert(ObjectNode object, Shape shape) {
        for (Map.Entry<String, JsonNode> field : object.properties()) {
            Slot slot = shape.slotOf(field.getKey());
            if (slot != null) {
                field.setValue(converted(field.getValue(), slot));
            }
        }
    }

    private JsonNode converted(JsonNode value, Slot slot) {
        if (value instanceof ArrayNode items) {
            for (int index = 0; index < items.size(); index++) {
                items.set(index, converted(items.get(index), slot));
            }
        } else if (value instanceof ObjectNode object && slot.shape() != null) {
            convert(object, slot.shape());
        } else if (slot.reading() == Reading.TIME && zone != null) {
            return Times.inZone(value.asText(), zone)
                    .<JsonNode>map(JsonNodeFactory.instance::textNode)
                    .orElse(value);
        } else if (CPM.contains(slot.path()) || WHOLE.contains(slot.path())) {
            int shift = (inMicros ? -6 : 0) + (perEvent && CPM.contains(slot.path()) ? 3 : 0);
            BigDecimal price = shift == 0 ? null : Numbers.decimal(value.asText());
            return price == null ? value : JsonNodeFactory.instance.numberNode(price.movePointRight(shift));
        }
        return value;
    }
}
