package org.apache.iceberg.connect.channel;

import java.util.Collection;
import java.util.UUID;
import org.apache.iceberg.connect.IcebergSinkConfig;
import org.apache.iceberg.connect.data.SinkWriter;
import org.apache.iceberg.connect.events.Event;
import org.apache.iceberg.connect.events.StartCommit;
import org.apache.kafka.connect.sink.SinkRecord;
import org.apache.kafka.connect.sink.SinkTaskContext;

/**
 * Announces its files when rows have come, where Apache's waits for the coordinator to ask. The announcement and its
 * transaction are Apache's. The build gives this class the name of that one; see the pom.
 */
final class PromptWorker extends Worker {
    private final IcebergSinkConfig config;
    private final SinkTaskContext context;
    private final boolean waitsToBeAsked;
    private final Pace pace;

    PromptWorker(IcebergSinkConfig config, KafkaClientFactory clients, SinkWriter writer, SinkTaskContext context) {
        super(config, clients, writer, context);
        this.config = config;
        this.context = context;
        this.waitsToBeAsked = !Pace.appliesTo(config);
        this.pace = new Pace(config.commitIntervalMs());
    }

    @Override
    void start() {
        if (waitsToBeAsked) {
            super.start();
        }
    }

    @Override
    void save(Collection<SinkRecord> records) {
        super.save(records);
        pace.onRows(System.currentTimeMillis());
    }

    /** Runs after each poll of the topic. */
    @Override
    void process() {
        long now = System.currentTimeMillis();
        if (waitsToBeAsked) {
            super.process();
        } else if (pace.millisLeft(now) > 0) {
            context.timeout(pace.millisLeft(now));
        } else {
            receive(new Envelope(new Event(config.connectGroupId(), new StartCommit(UUID.randomUUID())), 0, 0));
            pace.onClosed(now);
        }
    }
}
