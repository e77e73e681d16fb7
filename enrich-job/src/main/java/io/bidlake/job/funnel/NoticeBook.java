package io.bidlake.job.funnel;

import io.bidlake.job.state.Codec;
import io.bidlake.job.state.Ledger;
import io.bidlake.job.state.Timers;
import io.bidlake.rules.Facts;
import io.bidlake.rules.Timed;
import io.bidlake.schemas.rows.Row;
import java.time.Duration;
import java.util.Optional;
import org.apache.flink.api.common.functions.RuntimeContext;

/** The impressions or clicks that children may name, by id, and the drafts of those that are still waiting. */
final class NoticeBook {
    private final Duration lifetime;
    private final Duration draftLifetime;
    final Ledger<Facts> parents;
    private final Ledger<Facts> drafts;

    NoticeBook(RuntimeContext runtime, Timers timers, Duration lifetime, Duration joinWait) {
        this.lifetime = lifetime;
        // By then the notice itself has come.
        this.draftLifetime = joinWait.plusMinutes(1);
        this.parents = new Ledger<>(runtime, timers, "parents", lifetime, Codec.FACTS);
        this.drafts = new Ledger<>(runtime, timers, "drafts", draftLifetime, Codec.FACTS);
    }

    void remember(Notice parent, Row row) throws Exception {
        (parent.isDraft() ? drafts : parents).put(parent.key(), new Timed<>(parent.readyAt(), Facts.of(row)));
    }

    boolean hasDraft(Notice notice) throws Exception {
        return drafts.get(notice.key()) != null;
    }

    Optional<Facts> parent(Notice child, WaitingRoom.Turn turn) throws Exception {
        Timed<Facts> parent = parents.get(child.key());
        if (parent == null || !parent.isKnown(turn.now(), lifetime)) {
            Timed<Facts> draft = turn.isLast() ? drafts.get(child.key()) : null;
            parent = draft != null && draft.isKnown(turn.now(), draftLifetime) ? draft : null;
        }
        return Optional.ofNullable(parent).map(Timed::value);
    }
}
