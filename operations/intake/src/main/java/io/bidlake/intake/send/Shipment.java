package io.bidlake.intake.send;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.bidlake.openrtb.Outcome;
import io.bidlake.openrtb.encoding.Payload;
import io.bidlake.openrtb.encoding.Payloads;
import io.bidlake.openrtb.mapping.Mapping;
import io.bidlake.openrtb.mapping.Mappings;
import io.bidlake.openrtb.privacy.Consents;
import io.bidlake.openrtb.reading.Rejection;
import io.bidlake.openrtb.rows.Coverage;
import io.bidlake.rules.Parties;
import io.bidlake.schemas.Dataset;
import io.bidlake.schemas.Limit;
import io.bidlake.schemas.RejectReason;
import io.bidlake.schemas.registry.SchemaRegistry;
import io.bidlake.schemas.rows.Column;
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
import org.jspecify.annotations.Nullable;

/** Takes the events of files to their destination, and keeps account of what becomes of each. */
public final class Shipment {
    /** Where messages go. Rejected ones go too, so that the quarantine has them. */
    @FunctionalInterface
    public interface Destination {
        void accept(byte[] payload, Outcome outcome, boolean isDuplicate);
    }

    private static final int KEYS_SHOWN = 40;

    private final Feed feed;
    private final Payloads payloads;
    private final PathCensus census = new PathCensus();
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
    private volatile @Nullable String reached;
    private long rows;
    private long passedOver;
    private long undated;
    private long unreadFiles;
    private volatile Supplier<String> position = () -> "Starting";

    public Shipment(
            Feed feed,
            Consents consents,
            SchemaRegistry registry,
            Destination destination,
            Consumer<String> report,
            int rejectsShown) {
        this.feed = feed;
        this.payloads = new Payloads(registry);
        this.reader = new EventFiles(feed, registry);
        this.preview = new Preview(registry, consents, feed.columns(), Mappings.NONE);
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

    /** A file that cannot be read to its end is reported, and gives false. */
    public boolean add(Path file) {
        boolean isPipe = file.toString().equals("-");
        String name = isPipe ? "standard input" : file.toString();
        try (BoundedInputStream bytes = BoundedInputStream.builder()
                .setInputStream(isPipe ? System.in : new FileInputStream(file.toFile()))
                .get()) {
            long size = isPipe ? 0 : Files.size(file);
            position = () -> name + ": " + (bytes.getCount() >> 20) + (size > 0 ? " of " + (size >> 20) : "") + " MB";
            reader.read(file, bytes, entry -> handle(name, entry), note -> report.accept(name + ": " + note));
            return true;
        } catch (IOException e) {
            unreadFiles++;
            report.accept(name + ": "
                    + (e instanceof EOFException
                            ? "it is cut off"
                            : requireNonNullElse(e.getMessage(), "it cannot be read")));
            return false;
        }
    }

    private void handle(String file, Entry entry) {
        try {
            judge(file, inOurShape(entry));
        } catch (Rejection e) {
            if (e.reason() == RejectReason.SKIPPED) {
                passedOver++;
            } else {
                judge(file, Entry.refused(entry.where(), e, new String(entry.payload(), UTF_8)));
            }
        }
    }

    /** A mapping is applied here, so that the job need not have it. Throws what the job could not find out itself. */
    private Entry inOurShape(Entry entry) {
        Mapping mapping = entry.sheet().zone() == null
                ? feed.mapping()
                : feed.mappingOrPlain().inZone(entry.sheet().zone());
        Payload ours;
        try {
            ours = payloads.of(feed.topic(), entry.payload());
        } catch (Rejection e) {
            return entry;
        }
        try {
            ours = mapping == null ? ours : mapping.apply(ours);
            // The fields of Avro become columns by themselves.
            if (!(ours instanceof Payload.Avro) || feed.keepsAllColumns()) {
                census.add(ours.tree());
            }
            return mapping == null || ours instanceof Payload.Avro
                    ? entry
                    : Entry.of(entry.where(), ours.tree().toString().getBytes(UTF_8));
        } catch (Rejection e) {
            if (mapping != null) {
                throw e;
            }
            return entry;
        }
    }

    private void judge(String file, Entry read) {
        String where = file + ", " + read.where();
        Entry entry = read.payload().length > Limit.MESSAGE_BYTES.max()
                ? Entry.tooLarge(read.where(), new String(read.payload(), UTF_8))
                : read;
        long now = System.currentTimeMillis();
        Outcome outcome = preview.of(feed.topic(), entry.payload(), now, feed.exchange());
        boolean isDuplicate = false;
        if (outcome instanceof Outcome.Accepted good) {
            List<String> repairs = good.rows().stream()
                    .flatMap(row -> ((List<?>) requireNonNull(row.get(Column.WARNINGS))).stream())
                    .map(String::valueOf)
                    .toList();
            if (seen.add(good.identity(), Parties.of(good.rows().get(0)::text))) {
                accepted.incrementAndGet();
                rows += good.rows().size();
                undated += feed.topic().isFlat() && good.rows().get(0).eventTime() == now ? 1 : 0;
                repairs.forEach(repair -> warnings.merge(repair, 1L, Long::sum));
            } else {
                // Sent under its id like the first, so that it stays behind that one.
                reject(where, RejectReason.DUPLICATE, "an earlier event has the same id");
                isDuplicate = true;
            }
        }
        if (outcome instanceof Outcome.Rejected bad) {
            reject(where, bad.reason(), bad.detail());
        }
        destination.accept(entry.payload(), outcome, isDuplicate);
        reached = where;
    }

    private void reject(String where, RejectReason reason, String detail) {
        reasons.merge(reason, 1L, Long::sum);
        if (rejected.incrementAndGet() <= rejectsShown) {
            report.accept(where + ": " + reason + ": " + detail);
        }
    }

    static String listed(List<String> keys) {
        return keys.stream()
                        .limit(KEYS_SHOWN)
                        .map(key -> key.replaceAll("\\p{Cntrl}", "?"))
                        .collect(Collectors.joining(", "))
                + (keys.size() > KEYS_SHOWN ? ", and " + (keys.size() - KEYS_SHOWN) + " more" : "");
    }

    /** Where the last event is that has gone to the destination. */
    public Optional<String> reached() {
        return Optional.ofNullable(reached);
    }

    public String progress() {
        return position.get() + ", " + Numerals.count(accepted.get()) + " accepted, " + Numerals.count(rejected.get())
                + " rejected";
    }

    public boolean isFlawless() {
        return rejected.get() == 0 && unreadFiles == 0 && (passedOver == 0 || accepted.get() > 0);
    }

    /** Lines for {@code columns.json}, of the paths without a column, the most frequent first. */
    public List<String> suggestedColumns() {
        return census.suggestions(
                new Coverage(feed.topic(), feed.columns()), feed.topic().facts().get(0));
    }

    public String summary(boolean wasSent) {
        StringJoiner summary = new StringJoiner("\n");
        List<String> keys = census.skipped(new Coverage(feed.topic(), feed.columns())).stream()
                .filter(key -> feed.otherPaths().noneMatch(key::equals))
                .toList();
        if (!keys.isEmpty()) {
            summary.add("These keys are no field of the event, and are skipped: " + listed(keys)
                    + ". See --suggest-columns.");
        }
        if (undated > 0) {
            summary.add("Dated now, since they give no time in the past: " + Numerals.count(undated) + ".");
        }
        if (passedOver > 0) {
            summary.add("The mapping passed over " + Numerals.count(passedOver) + " that are none of its "
                    + feed.topic().topic() + ".");
        }
        warnings.forEach((repair, count) ->
                summary.add("Repaired in " + Numerals.count(count) + (count == 1 ? " row: " : " rows: ") + repair));
        if (rejected.get() > rejectsShown) {
            summary.add("Only the first " + rejectsShown + " rejects are listed; --all-rejects lists them all.");
        }
        if (unreadFiles > 0) {
            summary.add(unreadFiles + (unreadFiles == 1 ? " file was" : " files were") + " not read to the end.");
        }
        if (wasSent && rejected.get() > 0) {
            summary.add("Rejects go to " + Dataset.REJECTED_EVENTS.table() + ".");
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
