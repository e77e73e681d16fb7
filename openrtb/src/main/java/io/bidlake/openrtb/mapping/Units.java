package io.bidlake.openrtb.mapping;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import io.bidlake.openrtb.reading.Numbers;
import io.bidlake.openrtb.reading.Reading;
import io.bidlake.openrtb.reading.Shape;
import io.bidlake.openrtb.reading.Slot;
import io.bidlake.openrtb.reading.Times;
import io.bidlake.settings.JsonFiles;
import java.math.BigDecimal;
import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.time.temporal.TemporalAccessor;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * How a feed counts money and time.
 *
 * @param places the decimal places that its unit of money lies below the currency's
 */
record Units(int places, boolean perEvent, @Nullable ZoneId zone, List<DateTimeFormatter> timePatterns) {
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
        } else if (slot.reading() == Reading.TIME) {
            return time(value);
        } else if ((CPM.contains(slot.path()) || WHOLE.contains(slot.path())) && Fields.isGiven(slot, value)) {
            int shift = (perEvent && CPM.contains(slot.path()) ? 3 : 0) - places;
            BigDecimal price = shift == 0 || (value.isTextual() && Numbers.isRoundedBySheet(value.asText()))
                    ? null
                    : Numbers.decimal(value.asText());
            return price == null ? value : JsonNodeFactory.instance.numberNode(price.movePointRight(shift));
        }
        return value;
    }

    /** A time that fits no pattern is left to the usual reading. */
    JsonNode time(JsonNode value) {
        JsonNode time = timePatterns.stream()
                .flatMap(pattern -> inIso(value.asText().strip(), pattern).stream())
                .<JsonNode>map(TextNode::new)
                .findFirst()
                .orElse(value);
        return zone == null
                ? time
                : Times.inZone(time.asText(), zone).<JsonNode>map(TextNode::new).orElse(time);
    }

    /** Refuses a pattern that loses the day or the hour, as mm for the month or hh without AM and PM would. */
    static DateTimeFormatter timePattern(String letters) {
        DateTimeFormatter pattern = JsonFiles.at("time_pattern " + letters, () -> Times.pattern(letters));
        ZonedDateTime evening = ZonedDateTime.of(2026, 11, 23, 17, 0, 0, 0, ZoneId.of("UTC"));
        String written = pattern.format(evening);
        boolean hasHour = !written.equals(pattern.format(evening.withHour(0)));
        JsonFiles.check(
                inIso(written, pattern).orElse("").startsWith(hasHour ? "2026-11-23T17" : "2026-11-23"),
                "time_pattern " + letters + " does not give a whole date and hour; write one such as dd/MM/yyyy HH:mm");
        return pattern;
    }

    private static Optional<String> inIso(String text, DateTimeFormatter pattern) {
        try {
            TemporalAccessor time = pattern.parseBest(text, ZonedDateTime::from, LocalDateTime::from, LocalDate::from);
            return Optional.of((time instanceof ZonedDateTime zoned ? zoned.toInstant() : time).toString());
        } catch (DateTimeException e) {
            return Optional.empty();
        }
    }
}
