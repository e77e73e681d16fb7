package io.bidlake.job.funnel;

import static java.util.Objects.requireNonNull;

import io.bidlake.schemas.RawTopic;
import io.bidlake.schemas.RejectReason;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.Map;
import java.util.function.Function;
import org.apache.flink.api.common.functions.RuntimeContext;
import org.apache.flink.metrics.Counter;
import org.apache.flink.metrics.MetricGroup;

/** One of the job's own Flink metrics, with a counter for each raw topic. They count from the task's last start. */
public final class Counters {
    private final Map<RawTopic, Counter> byTopic = new EnumMap<>(RawTopic.class);

    private Counters(RuntimeContext runtime, Function<MetricGroup, Counter> counter) {
        MetricGroup root = runtime.getMetricGroup().addGroup("bidlake");
        Arrays.stream(RawTopic.values())
                .forEach(topic -> byTopic.put(topic, counter.apply(root.addGroup("topic", topic.topic()))));
    }

    public static Counters named(String name, RuntimeContext runtime) {
        return new Counters(runtime, group -> group.counter(name));
    }

    static Counters ofRejects(RejectReason reason, RuntimeContext runtime) {
        return new Counters(
                runtime, group -> group.addGroup("reason", reason.name()).counter("rejected"));
    }

    public void add(RawTopic topic) {
        requireNonNull(byTopic.get(topic)).inc();
    }
}
