package io.bidlake.intake.send;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.bidlake.openrtb.Outcome;
import io.bidlake.openrtb.rows.Column;
import io.bidlake.schemas.Dataset;
import io.bidlake.schemas.Limit;
import io.bidlake.schemas.RawTopic;
import io.bidlake.schemas.RejectReason;
import io.bidlake.schemas.registry.SchemaRegistry;
import io.bidlake.services.Numerals;
import java.io.EOFException;
import java.io.FileInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.StringJoiner;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.apache.commons.io.input.BoundedInputStream;

/** Takes the events of files to their destination, and keeps account of what becomes of each. */
public final class Shipment {
    /** Where messages go. Rejected ones go too, so that the quarantine has them. */
    @FunctionalInterface
    public interface Destination {
        void accept(byte[] payload, Outcome outcome, boolean isDuplicate);
    }

    private final RawTopic topic;
    private final EventFiles reader;
    private final Preview preview;
    private final Destination destination;
    private final Consumer<String> report;
    private final int rejectsShown;
    private final SeenIds seen = new SeenIds();
    private final Map<RejectReason, Long> reasons = new EnumMap<>(RejectReason.class);
    private final Map<String, Long> warnings = new TreeMap<>();
    private final AtomicLong accepted = new AtomicLong();
    private final AtomicLong rejected = new AtomicLong();
    private long rows;
    private long notSent;
    private long unreadFiles;
    private volatile Supplier<String> position = () -> "Starting";

    public Shipment(
            RawTopic topic,
            EventFiles.Hints hints,
            SchemaRegistry registry,
            Destination destination,
            Consumer<String> report,
            int rejectsShown) {
        this.topic = topic;
        this.reader = new EventFiles(topic, hints, registry);
        this.preview = new Preview(registry);
        this.destination = destination;
        this.report = report;
        this.rejectsShown = rejectsShown;
    }

    /** A destination that prints the rows. */
    public static Destination printing(Consumer<String> out) {
        return (payload, outcome, isDuplicate) -> {
            if (!isDuplicate && outcome instanceof Outcome.Accepted rows) {
                rows.rows().forEach(row -> out.accept(Preview.json(row)));
            }
        };
    }

    /** A file that cannot be read to its end is reported, and does not stop the others. */
    public void add(Path file) {
        boolean isPipe = file.toString().equals("-");
        String name = isPipe ? "standard input" : file.toString();
        try (BoundedInputStream bytes = BoundedInputStream.builder()
                .setInputStream(isPipe ? System.in : new FileInputStream(file.toFile()))
                .get()) {
            long size = isPipe ? 0 : Files.size(file);
            position = () -> name + ": " + (bytes.getCount() >> 20) + (size > 0 ? " of " + (size >> 20) : "") + " MB";
            reader.read(file, bytes, entry -> handle(name, entry), note -> report.accept(name + ": " + note));
        } catch (IOException e) {
            unreadFiles++;
            report.accept(name + ": "
                    + (e instanceof EOFException
                            ? "it is cut off"
                            : requireNonNullElse(e.getMessage(), "it cannot be read")));
        }
    }

    private void handle(String file, Entry entry) {
        String where = file + ", " + entry.where();
        if (entry.refusal() != null) {
            reject(where, entry.refusal().reason(), entry.refusal().detail(), false);
            return;
        }
        Outcome outcome = preview.of(topic, entry.payload(), System.currentTimeMillis());
        boolean isDuplicate = false;
        if (outcome instanceof Outcome.Accepted good) {
            List<String> repairs = good.rows().stream()
                    .flatMap(row -> ((List<?>) requireNonNull(row.get(Column.WARNINGS))).stream())
                    .map(String::valueOf)
                    .toList();
            // A date that a spreadsheet has rewritten would otherwise quietly become today.
            Optional<String> mangled = repairs.stream()
                    .filter(repair -> entry.isFromSheet() && repair.endsWith(":unreadable"))
                    .findFirst();
            if (mangled.isPresent()) {
                reject(
                        where,
                        RejectReason.INVALID_VALUE,
                        mangled.get().replace(":unreadable", "")
                                + " cannot be read; write times as ISO 8601, numbers without units, and flags as 0 or 1",
                        false);
                return;
            }
            if (seen.add(good.identity())) {
                accepted.incrementAndGet();
                rows += good.rows().size();
                repairs.forEach(repair -> warnings.merge(repair, 1L, Long::sum));
            } else {
                // Sent under its id like the first, so that it stays behind that one.
                reject(where, RejectReason.DUPLICATE, "an earlier event has the same id", true);
                isDuplicate = true;
            }
        }
        boolean fits = entry.payload().length <= Limit.MESSAGE_BYTES.max();
        if (outcome instanceof Outcome.Rejected bad) {
            reject(where, bad.reason(), bad.detail(), fits);
        }
        if (fits) {
            destination.accept(entry.payload(), outcome, isDuplicate);
        }
    }

    private void reject(String where, RejectReason reason, String detail, boolean isSent) {
        reasons.merge(reason, 1L, Long::sum);
        notSent += isSent ? 0 : 1;
        if (rejected.incrementAndGet() <= rejectsShown) {
            report.accept(where + ": " + reason + ": " + detail + (isSent ? "" : " (not sent)"));
        }
    }

    public String progress() {
        return position.get() + ", " + Numerals.count(accepted.get()) + " accepted, " + Numerals.count(rejected.get())
                + " rejected";
    }

    public boolean isFlawless() {
        return rejected.get() == 0 && unreadFiles == 0;
    }

    public String summary(boolean wasSent) {
        StringJoiner summary = new StringJoiner("\n");
        warnings.forEach((repair, count) ->
                summary.add("Repaired in " + Numerals.count(count) + (count == 1 ? " row: " : " rows: ") + repair));
        if (rejected.get() > rejectsShown) {
            summary.add("Only the first " + rejectsShown + " rejects are listed; --all-rejects lists them all.");
        }
        if (unreadFiles > 0) {
            summary.add(unreadFiles + (unreadFiles == 1 ? " file was" : " files were") + " not read to the end.");
        }
        if (wasSent && rejected.get() > notSent) {
            summary.add("Rejects go to " + Dataset.REJECTED_EVENTS.table()
                    + (notSent > 0 ? ", but for the " + Numerals.count(notSent) + " that were not sent." : "."));
        }
        String why = reasons.entrySet().stream()
                .map(reason -> Numerals.count(reason.getValue()) + " " + reason.getKey())
                .collect(Collectors.joining(", ", " (", ")"));
        return summary.add(Numerals.count(accepted.get()) + " accepted, giving " + Numerals.count(rows)
                        + (rows == 1 ? " row; " : " rows; ") + Numerals.count(rejected.get()) + " rejected"
                        + (reasons.isEmpty() ? "" : why) + ".")
                .toString();
    }
}
