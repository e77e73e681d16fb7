package io.bidlake.job.funnel;

import io.bidlake.job.JobSettings;
import io.bidlake.job.state.Timers;
import io.bidlake.openrtb.rows.RowLayouts;
import io.bidlake.rules.AuctionMatch;
import io.bidlake.rules.Claims;
import io.bidlake.rules.Parents;
import io.bidlake.schemas.RejectReason;
import io.bidlake.schemas.rows.Column;
import io.bidlake.schemas.rows.Row;
import org.apache.flink.api.common.functions.OpenContext;
import org.apache.flink.runtime.state.StateSnapshotContext;
import org.apache.flink.streaming.api.functions.co.KeyedCoProcessFunction;
import org.apache.flink.streaming.api.operators.co.KeyedCoProcessOperator;
import org.apache.flink.util.Collector;

/**
 * Deduplicates requests and responses, and joins each impression to its request and its own bid. A notice that follows no
 * impression is joined the same way.
 */
public final class JoinAuctions extends KeyedCoProcessFunction<Integer, Event, Notice, Notice> {
    private static final long serialVersionUID = 1L;

    private final JobSettings settings;
    private transient RowLayouts layouts;
    private transient Timers timers;
    private transient Counters accepted;
    private transient Counters duplicates;
    private transient AuctionBook book;
    private transient WaitingRoom waiting;

    private JoinAuctions(JobSettings settings) {
        this.settings = settings;
    }

    @Override
    public void open(OpenContext context) {
        layouts = settings.layouts(settings.openRegistry());
        timers = new Timers(getRuntimeContext());
        accepted = Counters.named("accepted", getRuntimeContext());
        duplicates = Counters.ofRejects(RejectReason.DUPLICATE, getRuntimeContext());
        book = new AuctionBook(getRuntimeContext(), timers, settings.windows());
        waiting = new WaitingRoom(
                getRuntimeContext(), timers, layouts, settings.windows().joinWait(), 0);
    }

    @Override
    public void processElement1(Event event, Context context, Collector<Notice> out) throws Exception {
        timers.enter(context.getCurrentKey(), context.timerService());
        if (book.add(event)) {
            accepted.add(event.source().kind());
            event.rows().forEach(row -> context.output(Event.ROWS, row));
        } else {
            duplicates.add(event.source().kind());
            context.output(
                    Event.ROWS,
                    event.asDuplicate(layouts).toRow(layouts, event.source()).encode());
        }
    }

    @Override
    public void processElement2(Notice notice, Context context, Collector<Notice> out) throws Exception {
        timers.enter(context.getCurrentKey(), context.timerService());
        Row row = layouts.decode(notice.row());
        if (row.get(Column.REQUEST_ID) == null) {
            out.collect(notice.next(row, Column.IMPRESSION_ID, notice.readyAt()));
        } else {
            waiting.add(notice);
        }
    }

    @Override
    public void onTimer(long time, OnTimerContext context, Collector<Notice> out) throws Exception {
        timers.enter(context.getCurrentKey(), context.timerService());
        timers.sweepWhatIsDue(time);
        waiting.onTimer(time, (notice, row, turn) -> {
            boolean done = AuctionMatch.followsImpression(row)
                    ? restrict(notice, row, turn)
                    : AuctionMatch.join(
                            row, book.requests(notice, turn.now()), book.bids(notice, row, turn.now()), turn.isLast());
            if (done) {
                out.collect(notice.next(row, Column.IMPRESSION_ID, turn.now()));
            } else {
                notice.announce(row, Column.IMPRESSION_ID, turn, out);
            }
            return done;
        });
    }

    /** Such a notice takes all else from its impression. But that may never come, and the request's restrictions hold anyway. */
    private boolean restrict(Notice click, Row row, WaitingRoom.Turn turn) throws Exception {
        Parents requests = new Claims(row).choose(book.requests(click, turn.now()));
        requests.passRestrictionsTo(row);
        return requests.wereFound() || turn.isLast();
    }

    /** Runs the function, and has it store what it holds for any slot before a snapshot, which a function cannot do itself. */
    public static final class Operator extends KeyedCoProcessOperator<Integer, Event, Notice, Notice> {
        private static final long serialVersionUID = 1L;

        public Operator(JobSettings settings) {
            super(new JoinAuctions(settings));
        }

        @Override
        public void snapshotState(StateSnapshotContext context) throws Exception {
            ((JoinAuctions) userFunction).book.prepareSnapshot(this::setCurrentKey);
            super.snapshotState(context);
        }
    }
}
