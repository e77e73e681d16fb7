package io.bidlake.provision.connector;

import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.kafka.connect.sink.SinkRecord;

/** Finds tagged values that come out of a connector's transforms as they went in, under whatever name. */
final class Leaks {
    /** Coordinates may stay for users who are not restricted. */
    private static final String OPTIONAL = "geo";

    private Leaks() {}

    static List<String> between(SinkRecord before, SinkRecord after) {
        Set<String> output = new HashSet<>();
        Stream.of(after.key(), after.value())
                .forEach(value -> output.addAll(Leaves.of(value).values()));
        Map<String, String> leaks = new LinkedHashMap<>();
        Leaves.forEach(before.valueSchema(), before.value(), leaf -> {
            if (leaf.pii() != null
                    && !leaf.pii().equals(OPTIONAL)
                    && leaf.value() != null
                    && !(leaf.value() instanceof Boolean)
                    && output.stream().anyMatch(text -> text.contains(leaf.text()))) {
                leaks.put(
                        leaf.path(),
                        "the field " + leaf.path() + " is tagged \"pii\": \"" + leaf.pii()
                                + "\", and no transform masks it");
            }
        });
        return List.copyOf(leaks.values());
    }
}
