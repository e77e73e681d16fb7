package io.bidlake.intake.send;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.bidlake.openrtb.encoding.Payloads;
import io.bidlake.openrtb.mapping.Mapping;
import io.bidlake.openrtb.reading.JsonReader;
import io.bidlake.openrtb.reading.Reading;
import io.bidlake.openrtb.reading.Rejection;
import io.bidlake.openrtb.reading.Slot;
import io.bidlake.schemas.RawTopic;
import io.bidlake.schemas.RejectReason;
import io.bidlake.schemas.registry.MemoryRegistry;
import io.bidlake.schemas.registry.SchemaRegistry;
import io.bidlake.services.Numerals;
import io.bidlake.settings.JsonFiles;
import io.bidlake.settings.csv.CsvCells;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads the lines of a partner's report as text under our names, with the readers and the mapping of {@code send}. */
final class ReportLines {
    static final Pattern TOTAL = Pattern.compile("(?i)all|(?:.* )?(?:sub-?)?totals?(?: for .*)?:?");

    private static final int MOST_LINES = 500_000;
    private static final Set<String> FIGURES = Set.of("impressions", "spend", "currency", "time_zone");
    private static final Pattern FIGURE = Pattern.compile("\\P{L}*+");
    /** As in "Spend (EUR)" and "Date (PST)", or in "cost_usd". */
    private static final Pattern WITH_UNIT =
            Pattern.compile("(.+?)\\h*+[(\\[](?:in )?(.+)[)\\]]|(.+)[\\h_](\\p{Alpha}{3}|\\p{Sc})");

    /** The labels are its cells that are no figures, whether we read their columns or not. */
    record Line(String where, ObjectNode cells, Map<String, String> labels) {
        String text(String field) {
            return cells.path(field).isNumber()
                    ? cells.get(field).decimalValue().toPlainString()
                    : cells.path(field).asText("").strip();
        }
    }

    final List<Line> all = new ArrayList<>();
    /** What the headings add to the names of our fields. */
    final Map<String, String> units = new HashMap<>();

    final Set<String> skipped = new TreeSet<>();
    final StringBuilder footers = new StringBuilder();
    Entry.Sheet sheet = Entry.Sheet.NONE;

    private final Mapping mapping;
    private final Payloads payloads;

    ReportLines(Path file, Feed feed) throws IOException {
        SchemaRegistry registry = new MemoryRegistry();
        mapping = feed.mappingOrPlain().inZone(null);
        payloads = new Payloads(registry);
        try (InputStream bytes = Files.newInputStream(file)) {
            new EventFiles(feed, registry).read(file, bytes, this::add, note -> {});
        }
    }

    private void add(Entry entry) {
        try {
            ObjectNode cells = mapping.apply(payloads.of(RawTopic.IMPRESSIONS, entry.payload()))
                    .tree();
            cells.remove(RawTopic.MAPPED);
            Map<String, String> labels = new HashMap<>();
            cells.forEachEntry((heading, value) -> {
                Slot slot = slotOf(heading);
                if (slot == null ? !FIGURE.matcher(value.asText()).matches() : !FIGURES.contains(slot.path())) {
                    labels.put(heading, value.asText());
                }
            });
            all.add(new Line(entry.where(), underOurNames(cells), labels));
            sheet = entry.sheet();
        } catch (Rejection e) {
            if (e.reason() != RejectReason.SKIPPED && !isFooter(entry)) {
                throw new IllegalArgumentException(entry.where() + ": " + e.detail(), e);
            }
        }
        JsonFiles.check(all.size() <= MOST_LINES, "a report may have " + Numerals.count(MOST_LINES) + " lines");
    }

    /** A remark or a total need not have all the cells, and has words where a line has its first. */
    private boolean isFooter(Entry entry) {
        String text = JsonReader.objectIn(new String(entry.payload(), UTF_8))
                .map(refusal -> refusal.path("text").asText())
                .orElse("");
        List<String> cells = List.of(text.replace("\"", "").split("[,;|\t]", -1));
        footers.append('\n').append(text, 0, Math.min(text.length(), 200));
        return !text.isEmpty()
                && (TOTAL.matcher(cells.get(0).strip()).matches()
                        || (cells.size() < 3 && cells.get(0).matches("\\D+"))
                        || cells.stream().noneMatch(cell -> cell.matches("[\\d./:\\sT-]*\\d[\\d./:\\sTZ-]*")));
    }

    private ObjectNode underOurNames(ObjectNode theirs) {
        ObjectNode ours = theirs.objectNode();
        theirs.forEachEntry((heading, value) -> {
            Slot slot = slotOf(heading);
            if (slot == null
                    || (mapping.fields().containsKey(slot) && !heading.equals(slot.path()))
                    || (!FIGURES.contains(slot.path()) && !heading.equals(slot.path()) && theirs.has(slot.path()))) {
                skipped.add(heading);
            } else {
                JsonFiles.check(
                        ours.replace(slot.path(), value) == null,
                        "several columns could be the " + slot.path() + ", such as " + heading
                                + "; name one in a mapping for \"report\"");
            }
        });
        return ours;
    }

    private @Nullable Slot slotOf(String heading) {
        Slot plain = mapping.shape().slotOf(CsvCells.fieldName(heading));
        Matcher parts = WITH_UNIT.matcher(heading);
        if (plain != null || !parts.matches()) {
            return plain;
        }
        Slot slot = mapping.shape().slotOf(CsvCells.fieldName(requireNonNullElse(parts.group(1), parts.group(3))));
        String unit = requireNonNullElse(parts.group(2), parts.group(4));
        boolean fits = slot != null
                && (slot.reading() == Reading.TIME
                        ? parts.group(2) != null || unit.equalsIgnoreCase("UTC")
                        : slot.path().equals("spend")
                                && ReportMoney.currencyOf(unit).isPresent());
        if (slot != null && fits) {
            units.put(slot.path(), unit);
            return slot;
        }
        return null;
    }
}
