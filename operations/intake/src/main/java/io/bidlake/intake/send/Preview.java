package io.bidlake.intake.send;

import io.bidlake.openrtb.Normalizer;
import io.bidlake.openrtb.Outcome;
import io.bidlake.openrtb.RawMessage;
import io.bidlake.openrtb.mapping.Mappings;
import io.bidlake.openrtb.privacy.Consents;
import io.bidlake.openrtb.rows.DeclaredColumns;
import io.bidlake.openrtb.rows.RowLayouts;
import io.bidlake.openrtb.rules.ContentRules;
import io.bidlake.schemas.Dataset;
import io.bidlake.schemas.RawTopic;
import io.bidlake.schemas.registry.MemoryRegistry;
import io.bidlake.schemas.registry.SchemaRegistry;
import io.bidlake.schemas.rows.Row;
import io.bidlake.services.Deployment;
import io.bidlake.settings.PlainJson;
import java.math.BigDecimal;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Judges messages here, with the job's own code, as the job will when they arrive as backfill. Nothing is registered. */
public final class Preview {
    private final Normalizer normalizer;

    /** The registry is asked only for writers' schemas. */
    public Preview(SchemaRegistry writers, Consents consents, DeclaredColumns columns, Mappings mappings) {
        normalizer = new Normalizer(
                writers,
                new RowLayouts(new MemoryRegistry(), Dataset.TOPIC_PREFIX, RowLayouts.DEFAULT_MAX_ADDED_COLUMNS),
                Normalizer.Setup.of(() -> ContentRules.NONE, consents, columns, mappings),
                Normalizer.DEFAULT_MAX_LATENESS);
    }

    /** With the mappings that the job has. */
    public static Preview of(Deployment deployment) {
        return new Preview(
                deployment.registry(),
                Consents.byDefault(),
                DeclaredColumns.NONE,
                deployment
                        .profile()
                        .file("job.mappings")
                        .map(file -> Feed.read(file, Mappings::parse))
                        .orElse(Mappings.NONE));
    }

    public Outcome of(RawTopic topic, byte @Nullable [] payload, long recordTime, @Nullable String exchange) {
        return normalizer.normalize(new RawMessage(topic, topic.topic(), 0, 0, recordTime, true, exchange, payload));
    }

    /** A row as one line of JSON, without its nulls or its place in Kafka, which it has yet to get. */
    static String json(Row row) {
        Map<String, @Nullable Object> columns =
                new LinkedHashMap<>(Map.of("table", row.dataset().table()));
        row.toMap().forEach((column, value) -> {
            if (value != null && !column.startsWith("source_")) {
                columns.put(
                        column,
                        row.isTime(column)
                                ? Instant.ofEpochMilli((Long) value).toString()
                                : value instanceof BigDecimal decimal ? decimal.stripTrailingZeros() : value);
            }
        });
        return PlainJson.write(columns);
    }
}
