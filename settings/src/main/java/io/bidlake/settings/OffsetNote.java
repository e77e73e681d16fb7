package io.bidlake.settings;

import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * What the job commits to Kafka beside an offset, for its next run and for the commands. Brokers store this layout.
 *
 * @param unfinished whether events before the offset may still wait in the job's state
 * @param lastTime the Kafka time of the record before the offset
 * @param topics all that the task reads, because a topic's own offsets are deleted with it
 */
public record OffsetNote(State state, boolean unfinished, long lastTime, List<Topic> topics) {
    public static final long NO_TIME = Long.MIN_VALUE;

    private static final String NO_ID = "A".repeat(22);

    private static final Pattern LAYOUT =
            Pattern.compile("bidlake (INTACT|REWOUND|REALIGNED) (true|false) (-?\\d+)((?: \\S+:\\S+:\\d+)*)");

    /** Whether the partition still is what the job read. */
    public enum State {
        INTACT,
        /** The job has stopped, because offsets that it has read now name other messages, or none. */
        REWOUND,
        /** The new messages have been moved past the offset, so the job may go on there. */
        REALIGNED
    }

    /** Kafka's id of a topic, and the highest offset reached in any of its partitions. */
    public record Topic(String name, String id, long reached) {}

    /** An offset that anything else has committed counts as intact and finished. */
    public static OffsetNote parse(String metadata) {
        Matcher parts = LAYOUT.matcher(metadata);
        if (!parts.matches()) {
            return new OffsetNote(State.INTACT, false, NO_TIME, List.of());
        }
        return new OffsetNote(
                State.valueOf(parts.group(1)),
                Boolean.parseBoolean(parts.group(2)),
                Long.parseLong(parts.group(3)),
                Arrays.stream(parts.group(4).split(" "))
                        .skip(1)
                        .map(topic -> topic.split(":", 3))
                        .map(topic -> new Topic(topic[0], topic[1], Long.parseLong(topic[2])))
                        .toList());
    }

    /** What the notes know of an earlier topic of that name, with another id. */
    public static Optional<Topic> predecessor(Collection<OffsetNote> notes, String name, String id) {
        return notes.stream()
                .flatMap(note -> note.topics.stream())
                .filter(topic -> topic.name.equals(name) && areDifferent(topic.id, id) && topic.reached > 0)
                .max(Comparator.comparingLong(Topic::reached));
    }

    /** A broker without ids gives one of zeros, and real ones after its upgrade. */
    public static boolean areDifferent(String topicId, String other) {
        return !topicId.equals(other) && !topicId.equals(NO_ID) && !other.equals(NO_ID);
    }

    public OffsetNote with(State other) {
        return new OffsetNote(other, unfinished, lastTime, topics);
    }

    public String text() {
        return "bidlake " + state + " " + unfinished + " " + lastTime
                + topics.stream()
                        .map(topic -> " " + topic.name + ":" + topic.id + ":" + topic.reached)
                        .collect(Collectors.joining());
    }
}
