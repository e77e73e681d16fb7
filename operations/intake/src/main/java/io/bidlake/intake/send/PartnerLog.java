package io.bidlake.intake.send;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.bidlake.openrtb.Outcome;
import io.bidlake.openrtb.encoding.Payloads;
import io.bidlake.openrtb.privacy.Consents;
import io.bidlake.schemas.RawTopic;
import io.bidlake.schemas.registry.MemoryRegistry;
import io.bidlake.schemas.registry.SchemaRegistry;
import io.bidlake.schemas.rows.Column;
import io.bidlake.schemas.rows.Row;
import io.bidlake.services.Numerals;
import io.bidlake.settings.PlainJson;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BiConsumer;
import java.util.function.Consumer;

/** A partner's log of impressions, whose entries are numbered from 0, the unreadable ones too. */
public record PartnerLog(Path file, Feed feed) {
    private static final int REJECTS_SHOWN = 20;

    /** What the lines above a CSV header say. */
    public record Title(Optional<ZoneId> zone, Optional<String> currency) {}

    public Title title() throws IOException {
        List<Entry.Sheet> first = new ArrayList<>();
        try (InputStream bytes = Files.newInputStream(file)) {
            Consumer<Entry> taker = entry -> {
                first.add(entry.sheet());
                throw new CancellationException();
            };
            new EventFiles(feed, new MemoryRegistry()).read(file, bytes, taker, note -> {});
        } catch (CancellationException e) {
            // One entry is enough.
        }
        return new Title(
                Optional.ofNullable(first.get(0).zone()),
                ReportMoney.inTitle(first.get(0).title()).findFirst());
    }

    /** Repeated ids are given too. False if the file, or an entry of it, could not be read. */
    public boolean read(BiConsumer<Long, Row> reader, Consumer<String> status, Consumer<String> notes) {
        AtomicLong entries = new AtomicLong();
        AtomicLong unread = new AtomicLong();
        Shipment.Destination taker = (payload, outcome, isDuplicate) -> {
            long entry = entries.getAndIncrement();
            if (outcome instanceof Outcome.Accepted good) {
                reader.accept(entry, good.rows().get(0));
            } else if (!isFooter(((Outcome.Rejected) outcome).detail())) {
                unread.incrementAndGet();
            }
            if (entry % 10_000 == 0) {
                status.accept("Read " + Numerals.events(entry));
            }
        };
        Consumer<String> faults = line -> {
            boolean isOfEntry = !line.startsWith(file + ": ");
            if (!isOfEntry || (!isFooter(line) && !line.contains(": DUPLICATE: ") && unread.get() < REJECTS_SHOWN)) {
                notes.accept(line);
            }
        };
        boolean isWhole = new Shipment(
                        feed, Consents.byDefault(), new MemoryRegistry(), taker, faults, Integer.MAX_VALUE)
                .add(file);
        if (unread.get() > 0) {
            notes.accept("Left out, as they cannot be read: " + Numerals.events(unread.get()) + ".");
        }
        return isWhole && unread.get() == 0;
    }

    private static boolean isFooter(String fault) {
        return fault.endsWith(CsvFile.IS_A_TOTAL) || fault.contains("the line has 1 cells");
    }

    /** Gives those entries as JSON that {@code send} takes, with the defaults for what they lack. */
    public void export(BitSet chosen, Map<Column, String> defaults, Consumer<String> out) {
        SchemaRegistry registry = new MemoryRegistry();
        AtomicInteger entries = new AtomicInteger();
        Shipment.Destination taker = (payload, outcome, isDuplicate) -> {
            if (chosen.get(entries.getAndIncrement()) && outcome instanceof Outcome.Accepted good) {
                ObjectNode event =
                        new Payloads(registry).of(feed.topic(), payload).tree();
                defaults.forEach((column, value) -> {
                    if (good.rows().get(0).get(column) == null) {
                        event.put(column.name(), value);
                    }
                });
                out.accept(PlainJson.write(event.put(RawTopic.MAPPED, true)));
            }
        };
        if (!chosen.isEmpty()) {
            new Shipment(feed, Consents.byDefault(), registry, taker, line -> {}, 0).add(file);
        }
    }
}
