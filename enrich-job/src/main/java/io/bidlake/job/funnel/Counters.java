package io.bidlake.job.funnel;

import static java.util.Objects.requireNonNull;

import io.bidlake.schemas.RawTopic;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.Map;
import org.apache.flink.api.common.functions.RuntimeContext;
import org.apache.flink.metrics.Counter;
import org.apache.flink.metrics.MetricGroup;

/** The job's own Flink metrics, each in a group per raw topic. They count from the task's last start. */
public final class Counters {

    private final Map<RawTopic, MetricGroup> groups = new EnumMap<>(RawTopic.class);
    private final Map<RawTopic, Map<String, Counter>> counters = new EnumMap<>(RawTopic.class);

    /** The names start at zero, so that a dashboard finds them before anything has happened. */
    public Counters(RuntimeContext runtime, String... names) {
        MetricGroup root = runtime.getMetricGroup().addGroup("bidlake");
        for (RawTopic topic : RawTopic.values()) {
            groups.put(topic, root.addGroup("topic", topic.topic()));
            counters.put(topic, new HashMap<>());
            Arrays.stream(names).forEach(name -> counter(topic, name));
        }
    }

    public void add(RawTopic topic, String name) {
        counter(topic, name).inc();
    }

    /** A reject is counted under its reason, and the name of a reason is in capitals. */
    private Counter counter(RawTopic topic, String name) {
        Map<String, Counter> ofTopic = requireNonNull(counters.get(topic));
        Counter counter = ofTopic.get(name);
        if (counter == null) {
            MetricGroup group = requireNonNull(groups.get(topic));
            counter = Character.isUpperCase(name.charAt(0))
                    ? group.addGroup("reason", name).counter("rejected")
                    : group.counter(name);
            ofTopic.put(name, counter);
        }
        return counter;
    }
}
