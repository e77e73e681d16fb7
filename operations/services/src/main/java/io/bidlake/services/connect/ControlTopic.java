package io.bidlake.services.connect;

import io.bidlake.services.Backlog;
import io.bidlake.services.Topics;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.regex.Pattern;
import org.apache.iceberg.Snapshot;
import org.apache.iceberg.Table;
import org.apache.iceberg.connect.events.AvroUtil;
import org.apache.iceberg.connect.events.Event;
import org.apache.iceberg.connect.events.PayloadType;
import org.apache.iceberg.util.SnapshotUtil;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.RecordsToDelete;
import org.apache.kafka.common.TopicPartition;

/** The topic through which an Iceberg sink's tasks tell its coordinator of the files that they have written. */
public final class ControlTopic {
    private final Topics topics;
    private final ConnectorConfig sink;

    public ControlTopic(Topics topics, ConnectorConfig sink) {
        this.topics = topics;
        this.sink = sink;
    }

    private Map<TopicPartition, Long> ends() {
        return topics.ends(List.of(sink.controlTopic()));
    }

    /** The files that are written, and whose records count as read, but that are in no table yet. */
    public Backlog uncommitted() {
        return uncommitted(ends());
    }

    /** Those that were announced before those ends. */
    public Backlog uncommitted(Map<TopicPartition, Long> ends) {
        List<Backlog> files = new ArrayList<>();
        topics.forEach(topics.committed(sink.coordinatorGroup()), ends, record -> {
            Event event = AvroUtil.decode(record.value());
            if (event.type() == PayloadType.DATA_WRITTEN && event.groupId().equals(sink.sinkGroup())) {
                files.add(new Backlog(1, OptionalLong.of(record.timestamp())));
            }
        });
        return files.stream().reduce(Backlog.NONE, Backlog::plus);
    }

    /** Drops what the coordinator is done with, all of which a starting task would otherwise read and answer. */
    public void trim(Admin admin) {
        Map<TopicPartition, Long> ends = ends();
        Map<TopicPartition, RecordsToDelete> done = new HashMap<>();
        topics.committed(sink.coordinatorGroup()).forEach((partition, offset) -> {
            if (offset <= ends.getOrDefault(partition, -1L)) {
                done.put(partition, RecordsToDelete.beforeOffset(offset));
            }
        });
        Topics.join(admin.deleteRecords(done).all());
    }

    /** The sink skips every file below the offsets in its last snapshot, so those must not be ahead of the topic. */
    public Optional<String> faultIn(Table table) {
        String property = sink.offsetsProperty();
        for (Snapshot snapshot : SnapshotUtil.currentAncestors(table)) {
            String offsets = snapshot.summary().get(property);
            if (offsets != null) {
                Map<TopicPartition, Long> ends = ends();
                boolean ahead = Pattern.compile("\"(\\d+)\":(\\d+)")
                        .matcher(offsets)
                        .results()
                        .anyMatch(offset -> Long.parseLong(offset.group(2))
                                > ends.getOrDefault(
                                        new TopicPartition(sink.controlTopic(), Integer.parseInt(offset.group(1))),
                                        0L));
                return ahead
                        ? Optional.of("CONTROL TOPIC RECREATED: " + sink.controlTopic()
                                + " is behind what its table has committed, so connector " + sink.get("name")
                                + " skips new files. Give it a new iceberg.control.topic; see docs/operations.md.")
                        : Optional.empty();
            }
        }
        return Optional.empty();
    }
}
