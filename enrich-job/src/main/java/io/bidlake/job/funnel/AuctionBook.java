package io.bidlake.job.funnel;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.bidlake.job.JobSettings;
import io.bidlake.job.auction.BidMatch;
import io.bidlake.job.auction.Codec;
import io.bidlake.job.auction.Facts;
import io.bidlake.job.auction.Timed;
import io.bidlake.job.state.PagedLedger;
import io.bidlake.job.state.Timers;
import io.bidlake.openrtb.CompositeKey;
import io.bidlake.openrtb.rows.Column;
import io.bidlake.openrtb.rows.Row;
import io.bidlake.schemas.RawTopic;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.IntConsumer;
import java.util.stream.Stream;
import org.apache.flink.api.common.functions.RuntimeContext;
import org.apache.flink.configuration.TaskManagerOptions;
import org.apache.flink.streaming.api.operators.StreamingRuntimeContext;
import org.jspecify.annotations.Nullable;

/** The requests and bids of the last horizon, by request. It is also what tells their duplicates. */
final class AuctionBook {
    /** An auction's bids are one entry up to this size. Further ones get an entry each, so no event's work grows. */
    private static final int MAX_LISTED_BYTES = 16_000;

    private final PagedLedger ledger;
    private final Duration horizon;

    AuctionBook(RuntimeContext runtime, Timers timers, JobSettings.Windows windows) {
        this.horizon = windows.horizon();
        // A request must outlast the wait of a child that came just within its horizon.
        this.ledger = new PagedLedger(
                runtime,
                timers,
                "auctions",
                horizon.plus(windows.joinWait()).plusMillis(WaitingRoom.STEP),
                indexBytes(runtime));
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
        String key = event.key();
        if (event.repeats(ledger.get(key, Codec.NOTHING), horizon)) {
            return false;
        }
        if (event.source().kind() == RawTopic.BID_REQUESTS) {
            ledger.put(
                    key,
                    Codec.FACTS,
                    new Timed<>(event.time(), new Facts(event.facts().get(0))));
            return true;
        }
        ledger.put(key, Codec.NOTHING, new Timed<>(event.time(), Codec.Nothing.SEEN));
        if (!event.facts().isEmpty()) {
            addBids(
                    requireNonNull(event.requestId()),
                    event.facts().stream()
                            .map(bid -> new Timed<>(event.time(), new Facts(bid)))
                            .toList());
        }
        return true;
    }

    private void addBids(String requestId, List<Timed<Facts>> bids) throws Exception {
        Timed<List<Timed<Facts>>> listed = requireNonNullElse(
                ledger.get("bids/" + requestId, Codec.TIMED_FACTS), new Timed<>(Long.MIN_VALUE, List.of()));
        if (hasRoom(listed)) {
            ledger.put(
                    "bids/" + requestId,
                    Codec.TIMED_FACTS,
                    new Timed<>(
                            Math.max(listed.time(), bids.get(0).time()),
                            Stream.concat(listed.value().stream(), bids.stream())
                                    .toList()));
            return;
        }
        for (Timed<Facts> bid : bids) {
            ledger.put(unlistedKey(requestId, bid.value()::text), Codec.FACTS, bid);
        }
    }

    private static boolean hasRoom(Timed<List<Timed<Facts>>> listed) {
        return Codec.TIMED_FACTS.encode(listed.time(), listed.value()).length < MAX_LISTED_BYTES;
    }

    Optional<Facts> request(Notice notice, long asOf) throws Exception {
        return Optional.ofNullable(ledger.get(RawTopic.BID_REQUESTS.topic() + "/" + notice.key(), Codec.FACTS))
                .filter(request -> isParent(request, notice, asOf))
                .map(Timed::value);
    }

    /** The bids that could be the notice's own. */
    List<Facts> bids(Notice notice, Row row, long asOf, boolean lenient) throws Exception {
        String requestId = notice.key();
        Timed<List<Timed<Facts>>> listed = ledger.get("bids/" + requestId, Codec.TIMED_FACTS);
        Timed<Facts> unlisted =
                listed != null && hasRoom(listed) ? null : ledger.get(unlistedKey(requestId, row::text), Codec.FACTS);
        Stream<Timed<Facts>> bids =
                unlisted != null ? Stream.of(unlisted) : listed != null ? listed.value().stream() : Stream.empty();
        return BidMatch.candidates(row, bids.filter(bid -> isParent(bid, notice, asOf)), lenient);
    }

    private boolean isParent(Timed<?> parent, Notice child, long asOf) {
        return parent.time() <= asOf && child.time() - parent.time() <= horizon.toMillis();
    }

    void prepareSnapshot(IntConsumer enterSlot) throws Exception {
        ledger.closeAllPages(enterSlot);
    }

    private static String unlistedKey(String requestId, Function<Column, @Nullable String> ids) {
        return "bid/" + CompositeKey.of(requestId) + BidMatch.fullName(ids);
    }
}
