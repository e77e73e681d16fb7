package io.bidlake.intake.send;

import static java.util.Objects.requireNonNullElse;

import io.bidlake.openrtb.Outcome;
import io.bidlake.openrtb.mapping.Mapping;
import io.bidlake.openrtb.privacy.Consents;
import io.bidlake.openrtb.reading.FieldPath;
import io.bidlake.openrtb.reading.JsonReader;
import io.bidlake.openrtb.reading.Node;
import io.bidlake.openrtb.reading.Rejection;
import io.bidlake.schemas.MetricColumns;
import io.bidlake.schemas.PartnerReport;
import io.bidlake.schemas.registry.MemoryRegistry;
import io.bidlake.services.Failure;
import io.bidlake.services.Numerals;
import io.bidlake.settings.JsonFiles;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeSet;
import java.util.concurrent.CancellationException;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.apache.avro.Schema;
import org.jspecify.annotations.Nullable;

/** What a partner has sent to compare with: a log of impressions, or a report of sums. */
public final class PartnerFile {
    private static final int ENTRIES_TRIED = 50;

    private PartnerFile() {}

    /** Whether its first entries have the id of an impression. */
    public static boolean isLog(Path file, Feed feed) {
        List<Outcome> first = new ArrayList<>();
        Shipment.Destination taker = (payload, outcome, isDuplicate) -> {
            if (first.add(outcome) && first.size() == ENTRIES_TRIED) {
                throw new CancellationException();
            }
        };
        try {
            new Shipment(feed, Consents.byDefault(), new MemoryRegistry(), taker, line -> {}, 0).add(file);
        } catch (CancellationException e) {
            // That many are enough.
        }
        return first.stream().anyMatch(outcome -> !(outcome instanceof Outcome.Rejected bad) || bad.eventId() != null);
    }

    /** The feed's mapping is one for reports. The currency is that of a report which names none. */
    public static PartnerReport report(Path file, Feed feed, String currency, Consumer<String> notes) {
        try {
            ReportLines lines = new ReportLines(file, feed);
            if (!lines.skipped.isEmpty()) {
                notes.accept("These columns are skipped: " + Shipment.listed(List.copyOf(lines.skipped)) + ".");
            }
            return report(lines, feed, currency, notes);
        } catch (IOException | IllegalArgumentException e) {
            throw new Failure(file + ": " + requireNonNullElse(e.getMessage(), "it is cut off"), e);
        }
    }

    private static PartnerReport report(ReportLines lines, Feed feed, String currency, Consumer<String> notes) {
        Mapping mapping = feed.mappingOrPlain();
        Predicate<String> has =
                field -> lines.all.stream().anyMatch(line -> line.cells().has(field));
        JsonFiles.check(
                has.test("impressions"), "no line has an impression_id, as in a log, or impressions, as in a report");
        JsonFiles.check(
                has.test("day") || has.test("hour"), "no line has a day; name its column in a mapping for \"report\"");
        List<FieldPath> dimensions = PartnerReport.SCHEMA.getFields().stream()
                .map(Schema.Field::name)
                .dropWhile(name -> !name.equals("campaign_id"))
                .filter(has)
                .map(name -> FieldPath.of(mapping.shape(), name))
                .toList();
        ReportTimes times = new ReportTimes(lines, mapping.zone());
        ReportMoney money = new ReportMoney(lines, feed.decimalMark());
        List<PartnerReport.Sum> sums = new ArrayList<>();
        counts(lines, notes)
                .forEach((line, count) -> sums.add(at(line, () -> {
                    Node read =
                            JsonReader.read(line.cells().deepCopy().remove(List.of("day", "hour")), mapping.shape());
                    return new PartnerReport.Sum(
                            times.read(ReportTimes.textOf(line)),
                            dimensions.stream()
                                    .<@Nullable String>map(each -> each.first(String.class, read))
                                    .toList(),
                            count,
                            money.amount(line).movePointLeft(mapping.pricePlaces()));
                })));
        return new PartnerReport(
                times.zone,
                times.areHours(
                        sums.stream().map(PartnerReport.Sum::start).collect(Collectors.toCollection(TreeSet::new)),
                        has.test("hour")),
                has.test("spend") ? money.currency(currency, notes) : null,
                dimensions.stream()
                        .map(each -> MetricColumns.inFacts(each.path()))
                        .toList(),
                sums);
    }

    /** Of the lines that are neither totals nor footers. */
    private static Map<ReportLines.Line, Long> counts(ReportLines lines, Consumer<String> notes) {
        Map<ReportLines.Line, Long> counts = new LinkedHashMap<>();
        List<ReportLines.Line> undated = new ArrayList<>();
        for (ReportLines.Line line : lines.all) {
            String time = ReportTimes.textOf(line);
            if (time.matches("(?s).*\\d.*")
                    && !ReportLines.TOTAL.matcher(time).matches()
                    && (line.cells().has("impressions") || line.cells().has("spend"))) {
                counts.put(line, at(line, () -> ReportMoney.count(line.text("impressions"))));
            } else if (line.text("impressions").matches("\\d[\\d\\p{Punct}\\h’]*")) {
                undated.add(line);
            }
        }
        Map<ReportLines.Line, Long> kept = Subtotals.without(counts);
        JsonFiles.check(!kept.isEmpty(), "no line has both a day and impressions");
        long all = kept.values().stream().mapToLong(count -> count).sum();
        List<Long> totals = undated.stream()
                .map(line -> at(line, () -> {
                    long count = ReportMoney.count(line.text("impressions"));
                    JsonFiles.check(Subtotals.saysTotal(line) || count == all, "it has no day");
                    return count;
                }))
                .toList();
        if (!totals.isEmpty()
                && !totals.contains(all)
                && totals.stream().mapToLong(each -> each).sum() != all) {
            notes.accept("Its total is " + Numerals.count(Collections.max(totals))
                    + " impressions, but its lines add up to " + Numerals.count(all) + ".");
        }
        if (kept.size() < counts.size()) {
            notes.accept("Left out, as they add up other lines: " + Numerals.rows(counts.size() - kept.size()) + ".");
        }
        return kept;
    }

    private static <T> T at(ReportLines.Line line, Supplier<T> reader) {
        try {
            return reader.get();
        } catch (IllegalArgumentException | Rejection e) {
            throw new IllegalArgumentException(line.where() + ": " + e.getMessage(), e);
        }
    }
}
