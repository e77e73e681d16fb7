package io.bidlake.job.state;

import org.apache.flink.streaming.api.TimerService;

/** The slot that an operator is working on, and its timers. */
public record SlotTimers(int slot, TimerService timers) {
    public void wakeAt(long streamTime) {
        timers.registerEventTimeTimer(streamTime);
    }
}
