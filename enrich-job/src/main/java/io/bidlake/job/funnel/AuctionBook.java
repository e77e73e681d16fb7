package io.bidlake.job.funnel;

import static java.util.Objects.requireNonNull;

import io.bidlake.job.JobSettings;
import io.bidlake.job.state.Codec;
import io.bidlake.job.state.Namesakes;
import io.bidlake.job.state.PagedLedger;
import io.bidlake.job.state.Timers;
import io.bidlake.openrtb.CompositeKey;
import io.bidlake.openrtb.Identity;
import io.bidlake.rules.Facts;
import io.bidlake.rules.Timed;
import io.bidlake.schemas.RawTopic;
import io.bidlake.schemas.rows.Column;
import io.bidlake.schemas.rows.Row;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntConsumer;
import org.apache.flink.api.common.functions.RuntimeContext;
import org.apache.flink.configuration.TaskManagerOptions;
import org.apache.flink.streaming.api.operators.StreamingRuntimeContext;
import org.jspecify.annotations.Nullable;

/** The requests and bids of the last horizon, by request. It is also what tells their duplicates. */
final class AuctionBook {
    private static final int SUMMARIES_PER_HORIZON = 4;

    private final PagedLedger ledger;
    private final Timers timers;
    private final Duration horizon;
    private final Duration lifetime;

    AuctionBook(RuntimeContext runtime, Timers timers, JobSettings.Windows windows) {
        this.horizon = windows.horizon();
        this.timers = timers;
        // A request must outlast the wait of a child that came just within its horizon.
        this.lifetime = horizon.plus(windows.joinWait()).plusMillis(WaitingRoom.STEP);
        this.ledger = new PagedLedger(runtime, timers, "auctions", lifetime, indexBytes(runtime));
    }

    /** The tasks of one TaskManager share a third of its heap. */
    private static long indexBytes(RuntimeContext runtime) {
        int taskSlots = ((StreamingRuntimeContext) runtime)
                .getTaskManagerRuntimeInfo()
                .getConfiguration()
                .get(TaskManagerOptions.NUM_TASK_SLOTS);
        return Runtime.getRuntime().maxMemory()
                / 3
                / Math.min(taskSlots, runtime.getTaskInfo().getNumberOfParallelSubtasks());
    }

    /** False if it is a duplicate. */
    boolean add(Event event) throws Exception {
        List<Facts> facts = new ArrayList<>(event.facts().size());
        event.facts().forEach(bytes -> facts.add(new Facts(bytes)));
        return event.source().kind() == RawTopic.BID_REQUESTS ? addRequest(event, facts) : addResponse(event, facts);
    }

    private boolean addRequest(Event request, List<Facts> parts) throws Exception {
        String key = request.key();
        Namesakes earlier = namesakes(key).since(oldestNeeded());
        for (Namesakes.Member member : earlier.members()) {
            // What the first release stored is known by its id alone.
            boolean isSame = member.fingerprint() == request.fingerprint() || member.fingerprint() == Identity.ID_ONLY;
            if (member.isSummary()
                    ? wasSeen(request, request.identityKey())
                    : isSame && request.isNear(member.from(), horizon)) {
                return false;
            }
        }
        if (earlier.isFull()) {
            markSeen(request);
        }
        append(key, earlier, new Namesakes.Member(request.time(), request.fingerprint(), parts));
        return true;
    }

    private boolean addResponse(Event response, List<Facts> bids) throws Exception {
        // Only the first release stored a response under its id.
        if (wasSeen(response, response.identityKey()) || wasSeen(response, response.key())) {
            return false;
        }
        markSeen(response);
        if (!bids.isEmpty()) {
            addBids(requireNonNull(response.requestId()), response.time(), bids);
        }
        return true;
    }

    /** An auction's bids are one entry up to a size. Further ones are stored by their names, so no event's work grows. */
    private void addBids(String requestId, long time, List<Facts> bids) throws Exception {
        long oldest = oldestNeeded();
        List<Timed<Facts>> listed = new ArrayList<>();
        long latest = time;
        int bytes = 0;
        for (Timed<Facts> bid : listedBids(requestId)) {
            if (bid.time() >= oldest) {
                listed.add(bid);
                latest = Math.max(latest, bid.time());
                bytes += Long.BYTES + bid.value().bytes().length;
            }
        }
        if (bytes < Namesakes.MAX_LISTED_BYTES) {
            bids.forEach(bid -> listed.add(new Timed<>(time, bid)));
            ledger.put("bids/" + requestId, Codec.TIMED_FACTS, new Timed<>(latest, listed));
            return;
        }
        for (Facts bid : bids) {
            String key = unlistedKey(requestId, bid::text);
            append(key, namesakes(key).since(oldest), new Namesakes.Member(time, Identity.ID_ONLY, List.of(bid)));
        }
    }

    /** One for each imp of each request that has the notice's request id. */
    List<Facts> requests(Notice notice, long asOf) throws Exception {
        return known(RawTopic.BID_REQUESTS.topic() + "/" + notice.key(), notice, asOf);
    }

    /** The bids that could be the notice's own. */
    List<Facts> bids(Notice notice, Row row, long asOf) throws Exception {
        List<Facts> bids = known(unlistedKey(notice.key(), row::text), notice, asOf);
        for (Timed<Facts> bid : listedBids(notice.key())) {
            if (isParent(bid.time(), bid.time(), notice, asOf)) {
                bids.add(bid.value());
            }
        }
        return bids;
    }

    private List<Facts> known(String key, Notice child, long asOf) throws Exception {
        List<Facts> rows = new ArrayList<>();
        for (Namesakes.Member member : namesakes(key).members()) {
            if (isParent(member.from(), member.until(), child, asOf)) {
                rows.addAll(member.rows());
            }
        }
        return rows;
    }

    private boolean isParent(long from, long until, Notice child, long asOf) {
        return from <= asOf && child.time() - until <= horizon.toMillis();
    }

    /** By the clock, not by the newest message: in a replay the children of an older one may be still unread. */
    private long oldestNeeded() {
        return Math.max(0, timers.clock()) - lifetime.toMillis();
    }

    private Namesakes namesakes(String key) throws Exception {
        Timed<Namesakes> stored = ledger.get(key, Namesakes.CODEC);
        return stored == null ? Namesakes.NONE : stored.value();
    }

    private void append(String key, Namesakes earlier, Namesakes.Member message) throws Exception {
        Timed<Namesakes> changed = earlier.with(message, Math.max(1, horizon.toMillis() / SUMMARIES_PER_HORIZON));
        if (changed != null) {
            ledger.put(key, Namesakes.CODEC, changed);
        }
    }

    private List<Timed<Facts>> listedBids(String requestId) throws Exception {
        Timed<List<Timed<Facts>>> stored = ledger.get("bids/" + requestId, Codec.TIMED_FACTS);
        return stored == null ? List.of() : stored.value();
    }

    private boolean wasSeen(Event event, String key) throws Exception {
        return event.repeats(ledger.get(key, Codec.NOTHING), horizon);
    }

    private void markSeen(Event event) throws Exception {
        ledger.put(event.identityKey(), Codec.NOTHING, new Timed<>(event.time(), Codec.Nothing.SEEN));
    }

    void prepareSnapshot(IntConsumer enterSlot) throws Exception {
        ledger.closeAllPages(enterSlot);
    }

    private static String unlistedKey(String requestId, Function<Column, @Nullable String> ids) {
        return "bid/"
                + CompositeKey.of(
                        requestId, ids.apply(Column.IMP_ID), ids.apply(Column.BIDDER_ID), ids.apply(Column.BID_ID));
    }
}
