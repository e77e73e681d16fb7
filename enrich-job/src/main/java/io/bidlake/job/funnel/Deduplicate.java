package io.bidlake.job.funnel;

import static java.util.Objects.requireNonNullElse;

import io.bidlake.job.JobSettings;
import io.bidlake.job.state.Codec;
import io.bidlake.job.state.Ledger;
import io.bidlake.job.state.Timers;
import io.bidlake.openrtb.Identity;
import io.bidlake.openrtb.rows.RowLayouts;
import io.bidlake.rules.Facts;
import io.bidlake.rules.Parties;
import io.bidlake.rules.Timed;
import io.bidlake.schemas.RejectReason;
import java.util.ArrayList;
import java.util.List;
import org.apache.flink.api.common.functions.OpenContext;
import org.apache.flink.streaming.api.functions.KeyedProcessFunction;
import org.apache.flink.util.Collector;

/** Rejects a notice whose id was seen within the horizon, unless the two name different parties. */
public final class Deduplicate extends KeyedProcessFunction<Integer, Event, Notice> {
    private static final long serialVersionUID = 1L;

    /** Beyond so many events under one id, only settlement finds their duplicates. */
    private static final int MOST_NAMESAKES = 200;

    private final JobSettings settings;
    private transient RowLayouts layouts;
    private transient Timers timers;
    private transient Counters accepted;
    private transient Counters duplicates;
    private transient Rejects rejects;
    private transient Ledger<List<Timed<Facts>>> seen;

    public Deduplicate(JobSettings settings) {
        this.settings = settings;
    }

    @Override
    public void open(OpenContext context) {
        layouts = settings.layouts(settings.openRegistry());
        timers = new Timers(getRuntimeContext());
        accepted = Counters.named("accepted", getRuntimeContext());
        duplicates = Counters.ofRejects(RejectReason.DUPLICATE, getRuntimeContext());
        seen = new Ledger<>(
                getRuntimeContext(), timers, "seen", settings.windows().horizon(), Codec.TIMED_FACTS);
        rejects = new Rejects(settings, layouts);
    }

    @Override
    public void processElement(Event event, Context context, Collector<Notice> out) throws Exception {
        timers.enter(context.getCurrentKey(), context.timerService());
        Facts named = new Facts(event.facts().get(0));
        List<Timed<Facts>> namesakes = seenNear(event, event.identityKey());
        if (isDuplicate(event, named, namesakes)) {
            duplicates.add(event.source().kind());
            context.output(Event.ROWS, rejects.of(event.asDuplicate(layouts), event.source()));
            return;
        }
        accepted.add(event.source().kind());
        if (namesakes.size() < MOST_NAMESAKES) {
            namesakes.add(new Timed<>(event.time(), named));
            seen.put(
                    event.identityKey(),
                    new Timed<>(namesakes.stream().mapToLong(Timed::time).max().orElseThrow(), namesakes));
        }
        event.rows().subList(1, event.rows().size()).forEach(flag -> context.output(Event.ROWS, flag));
        out.collect(new Notice(
                requireNonNullElse(event.requestId(), event.id()),
                event.time(),
                event.time(),
                event.rows().get(0),
                false));
    }

    private boolean isDuplicate(Event event, Facts named, List<Timed<Facts>> namesakes) throws Exception {
        return namesakes.stream()
                        .anyMatch(earlier -> !Parties.of(earlier.value()::text).contradict(Parties.of(named::text)))
                // What the first release stored is known by its id alone.
                || (event.fingerprint() != Identity.ID_ONLY
                        && !seenNear(event, event.key()).isEmpty());
    }

    private List<Timed<Facts>> seenNear(Event event, String key) throws Exception {
        List<Timed<Facts>> near = new ArrayList<>(1);
        Timed<List<Timed<Facts>>> stored = seen.get(key);
        if (stored != null) {
            // An entry from before parties were kept has only its time.
            near.addAll(
                    stored.value().isEmpty()
                            ? List.of(new Timed<>(stored.time(), new Facts(new byte[0])))
                            : stored.value());
            near.removeIf(earlier -> !event.repeats(earlier, settings.windows().horizon()));
        }
        return near;
    }

    @Override
    public void onTimer(long time, OnTimerContext context, Collector<Notice> out) throws Exception {
        timers.enter(context.getCurrentKey(), context.timerService());
        timers.sweepWhatIsDue(time);
    }
}
