package io.bidlake.provision.connector;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.bidlake.services.connect.Chain;
import io.bidlake.services.connect.ConnectorConfig;
import io.bidlake.services.connect.ConnectorFile;
import io.bidlake.services.connect.Secrets;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.iceberg.connect.IcebergSinkConfig;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.connect.errors.DataException;
import org.apache.kafka.connect.sink.SinkRecord;
import org.jspecify.annotations.Nullable;

/**
 * What a connector makes of its records, found by running its converter and transforms here. Nothing is written.
 *
 * @param faults what would lose, double or leak data, or kill a task
 * @param notes what is worth knowing but may be meant
 */
public record DryRun(
        ConnectorFile file,
        ConnectorConfig config,
        List<Trace> traces,
        List<TableShape> tables,
        List<String> faults,
        List<String> notes) {
    /** One record's way through the transforms. Without an {@code after}, the fate says what became of it. */
    public record Trace(
            String origin, SinkRecord before, @Nullable SinkRecord after, String fate) {}

    public static DryRun of(ConnectorFile file, Map<String, String> variables, RecordSource source) {
        ConnectorConfig config = new ConnectorConfig(file.config()).resolved(variables);
        DryRun run =
                new DryRun(file, config, new ArrayList<>(), new ArrayList<>(), new ArrayList<>(), new ArrayList<>());
        file.config().forEach((option, value) -> {
            if (Secrets.isLiteral(option, value)) {
                run.notes.add(
                        option + " holds a secret, which anyone who can reach Connect can read; use a config provider");
            }
        });
        run.attempt(() -> run.faults.addAll(OptionNames.misspelt(config)));
        if (config.isIcebergSink()) {
            run.faults.addAll(SinkHazards.of(config));
        }
        run.attempt(() -> run.runRecords(source));
        return run;
    }

    private void attempt(Runnable check) {
        try {
            check.run();
        } catch (KafkaException | IllegalArgumentException e) {
            if (!faults.contains(e.getMessage())) {
                faults.add(requireNonNullElse(e.getMessage(), e.toString()));
            }
        }
    }

    private void runRecords(RecordSource source) {
        Chain chain = new Chain(config);
        IcebergSinkConfig sink = config.isIcebergSink() ? new IcebergSinkConfig(config.options()) : null;
        for (String topic : source.topics(config)) {
            for (SinkRecord sample : source.samples(config, topic)) {
                Optional<SinkRecord> result = chain.applyToSample(sample);
                if (traces.isEmpty()) {
                    traces.add(new Trace(
                            "a made-up record of " + topic, sample, result.orElse(null), "dropped by a transform"));
                }
                result.ifPresent(after -> judge(sample, after, sink));
            }
            boolean hasSamples = !traces.isEmpty();
            for (SinkRecord record : source.live(config, topic, notes::add)) {
                Trace trace = trace(chain, record);
                traces.add(trace);
                if (!hasSamples && trace.after() != null) {
                    judge(record, trace.after(), sink);
                }
            }
        }
        if (sink != null && tables.isEmpty()) {
            traces.stream()
                    .map(Trace::after)
                    .filter(after -> after != null && after.value() != null)
                    .limit(1)
                    .forEach(after -> addTables(requireNonNull(after), sink));
        }
        if (traces.isEmpty()) {
            notes.add(
                    "no record was tried, because the schema of its topics is not known, as under RecordNameStrategy; use plan --live, which also looks for unmasked tags");
        }
    }

    private static Trace trace(Chain chain, SinkRecord record) {
        String origin = record.topic() + " partition " + record.kafkaPartition() + " offset " + record.kafkaOffset();
        try {
            return new Trace(origin, record, chain.apply(record).orElse(null), "dropped by a transform");
        } catch (DataException e) {
            return new Trace(origin, record, null, "failed by " + e.getMessage());
        }
    }

    private void judge(SinkRecord sample, SinkRecord after, @Nullable IcebergSinkConfig sink) {
        if (sink != null) {
            attempt(() -> addTables(after, sink));
        }
        // The quarantine namespace is documented to hold personal data.
        List<String> targets = Stream.concat(
                        config.knownTables().stream(),
                        config.router().map(router -> router.get("table.format")).stream())
                .toList();
        if (targets.isEmpty() || !targets.stream().allMatch(table -> table.startsWith("quarantine."))) {
            Leaks.between(sample, after).stream()
                    .filter(leak -> !faults.contains(leak))
                    .forEach(faults::add);
            PrivacyGaps.of(config, sample, after).stream()
                    .filter(gap -> !notes.contains(gap))
                    .forEach(notes::add);
        }
    }

    private void addTables(SinkRecord record, IcebergSinkConfig sink) {
        for (String table : config.knownTables()) {
            if (tables.stream().noneMatch(known -> known.name().toString().equals(table))) {
                tables.add(TableShape.of(table, record, sink));
            }
        }
    }
}
