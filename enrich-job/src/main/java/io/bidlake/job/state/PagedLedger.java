package io.bidlake.job.state;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.bidlake.rules.Timed;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.IntConsumer;
import org.apache.commons.codec.digest.MurmurHash3;
import org.apache.flink.api.common.functions.RuntimeContext;
import org.apache.flink.api.common.state.MapState;
import org.apache.flink.api.common.state.MapStateDescriptor;
import org.jspecify.annotations.Nullable;

/**
 * A {@link Ledger} for ids that come by the million. A read and a write in RocksDB for each would cost more than all
 * else that the job does. So entries are stored in pages, and an index on the heap tells that an id is new without any
 * read. The index is not state: it is rebuilt from a slot's pages. What it has no room for moves to a plain ledger.
 */
public final class PagedLedger implements Timers.Swept {
    static final int PAGE_BYTES = 4_096;

    /** What the heap holds of one slot. */
    private static final class Shelf {
        final PageIndex index = new PageIndex();
        final Page open = new Page(new byte[0]);
        /** The index counts pages from here. */
        long base;

        int openNumber = 1;
        boolean hasOverflow;
    }

    private final MapState<Long, byte[]> pages;
    private final Ledger<byte[]> overflow;
    private final Timers timers;
    private final Timers.Sweeps sweeps;
    private final int keysPerSlot;
    private final @Nullable Shelf[] shelves = new Shelf[Slots.COUNT];
    // Unknown to producers, so that no choice of ids can crowd the index.
    private final int seed = new SecureRandom().nextInt();

    public PagedLedger(RuntimeContext runtime, Timers timers, String name, Duration lifetime, long indexBytes) {
        this.pages = runtime.getMapState(new MapStateDescriptor<>(name + "-pages", Long.class, byte[].class));
        this.overflow = new Ledger<>(runtime, timers, name, lifetime, Codec.of(bytes -> bytes, bytes -> bytes));
        this.timers = timers;
        this.sweeps = timers.sweeps(name + "-pages", lifetime, this);
        long slots = Math.max(1, Slots.COUNT / runtime.getTaskInfo().getNumberOfParallelSubtasks());
        this.keysPerSlot = (int) Math.min(Integer.MAX_VALUE / 4, indexBytes / PageIndex.BYTES_PER_KEY / slots);
    }

    /** Kinds of value share the pages, so each key must always come with the same codec. */
    public <T> @Nullable Timed<T> get(String key, Codec<T> codec) throws Exception {
        Timed<byte[]> stored = find(key);
        return stored == null ? null : new Timed<>(stored.time(), codec.decode(stored.time(), stored.value()));
    }

    private @Nullable Timed<byte[]> find(String key) throws Exception {
        Shelf shelf = shelf();

        byte[] bytes = key.getBytes(UTF_8);
        int hash = hash(bytes);
        for (int page = shelf.index.lastBefore(Integer.MAX_VALUE, hash);
                page != PageIndex.NO_PAGE;
                page = shelf.index.lastBefore(page, hash)) {
            Timed<byte[]> entry =
                    (page == shelf.openNumber ? shelf.open : new Page(pages.get(shelf.base + page))).find(bytes);
            if (entry != null) {
                return entry;
            }
        }
        return shelf.hasOverflow ? overflow.get(key) : null;
    }

    public <T> void put(String key, Codec<T> codec, Timed<T> entry) throws Exception {
        sweeps.requestFor(entry.time());
        Shelf shelf = shelf();
        if (shelf.index.size() > keysPerSlot) {
            shelf = reshelve(Long.MIN_VALUE);
        }
        byte[] bytes = key.getBytes(UTF_8);
        int hash = hash(bytes);
        if (shelf.index.lastBefore(Integer.MAX_VALUE, hash) == shelf.openNumber) {
            shelf.open.remove(bytes);
        } else {
            shelf.index.add(hash, shelf.openNumber);
        }
        shelf.open.add(bytes, new Timed<>(entry.time(), codec.encode(entry.time(), entry.value())));
        if (shelf.open.length() >= PAGE_BYTES) {
            closePage(shelf);
        }
    }

    /** Must come before every snapshot. The callback makes a slot the operator's current key. */
    public void closeAllPages(IntConsumer enterSlot) throws Exception {
        for (int slot = 0; slot < shelves.length; slot++) {
            Shelf shelf = shelves[slot];
            if (shelf != null && shelf.open.length() > 0) {
                enterSlot.accept(slot);
                closePage(shelf);
            }
        }
    }

    @Override
    public boolean isEmpty() throws Exception {
        return pages.isEmpty();
    }

    /** A page is freed with the last of its entries. */
    @Override
    public void sweep(long now) throws Exception {
        reshelve(now);
    }

    private void closePage(Shelf shelf) throws Exception {
        pages.put(shelf.base + shelf.openNumber, shelf.open.drain());
        shelf.openNumber++;
    }

    private Shelf shelf() throws Exception {
        Shelf shelf = shelves[timers.slot()];
        return shelf != null ? shelf : reshelve(Long.MIN_VALUE);
    }

    /** Drops the slot's pages that have expired by then, moves out the oldest if there are too many, and indexes the rest. */
    private Shelf reshelve(long now) throws Exception {
        Shelf before = shelves[timers.slot()];
        if (before != null && before.open.length() > 0) {
            closePage(before);
        }
        NavigableMap<Long, Page> kept = new TreeMap<>();
        long keys = 0;
        for (Iterator<Map.Entry<Long, byte[]>> stored = pages.iterator(); stored.hasNext(); ) {
            Map.Entry<Long, byte[]> next = stored.next();
            Page page = new Page(next.getValue());
            LongSummaryStatistics times = new LongSummaryStatistics();
            page.forEach((key, entry) -> times.accept(entry.time()));
            if (sweeps.hasExpired(times.getMax(), now)) {
                stored.remove();
            } else {
                sweeps.requestFor(times.getMax());
                kept.put(next.getKey(), page);
                keys += times.getCount();
            }
        }
        // With room to spare, so that this does not come again at the next page.
        for (long room = keys > keysPerSlot ? keysPerSlot * 3L / 4 : keys; keys > room; ) {
            Map.Entry<Long, Page> oldest = kept.pollFirstEntry();
            keys -= moveToOverflow(oldest.getValue());
            pages.remove(oldest.getKey());
        }
        if (kept.isEmpty()) {
            pages.clear();
        }
        Shelf shelf = shelve(kept);
        shelves[timers.slot()] = shelf;
        return shelf;
    }

    private int moveToOverflow(Page page) throws Exception {
        List<Map.Entry<String, Timed<byte[]>>> entries = new ArrayList<>();
        page.forEach((key, entry) -> entries.add(Map.entry(new String(key, UTF_8), entry)));
        for (Map.Entry<String, Timed<byte[]>> entry : entries) {
            overflow.put(entry.getKey(), entry.getValue());
        }
        return entries.size();
    }

    private Shelf shelve(NavigableMap<Long, Page> stored) throws Exception {
        Shelf shelf = new Shelf();
        shelf.base = stored.isEmpty() ? 0 : stored.firstKey() - 1;
        shelf.hasOverflow = !overflow.isEmpty();
        stored.forEach((number, page) -> {
            int inIndex = (int) (number - shelf.base);
            page.forEach((key, entry) -> shelf.index.add(hash(key), inIndex));
            shelf.openNumber = inIndex + 1;
        });
        return shelf;
    }

    private int hash(byte[] key) {
        return MurmurHash3.hash32x86(key, 0, key.length, seed);
    }
}
