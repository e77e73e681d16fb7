package io.bidlake.generator;

import com.fasterxml.jackson.annotation.JsonAutoDetect;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.StreamWriteFeature;
import com.fasterxml.jackson.databind.json.JsonMapper;
import io.bidlake.schemas.Dataset;
import io.bidlake.schemas.RawTopic;
import io.bidlake.schemas.RejectReason;
import java.io.UncheckedIOException;
import java.math.BigDecimal;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.TreeMap;

/** What was sent, and what the pipeline must make of it. It is worked out from the plan, without the job's code. */
@JsonAutoDetect(fieldVisibility = JsonAutoDetect.Visibility.ANY)
public final class Totals {
    /** The messages of one raw topic. A duplicate does not also count as rejected. */
    public record Counts(long sent, long accepted, long duplicate, long rejected) {
        public static final Counts NONE = new Counts(0, 0, 0, 0);

        public Counts plus(Counts other) {
            return new Counts(
                    sent + other.sent,
                    accepted + other.accepted,
                    duplicate + other.duplicate,
                    rejected + other.rejected);
        }
    }

    private final long seed;
    private final Map<String, Counts> topics = new LinkedHashMap<>();
    private final Map<RejectReason, Long> rejects = new EnumMap<>(RejectReason.class);
    private final Map<String, Long> rows = new TreeMap<>();
    private final Map<String, Map<String, BigDecimal>> sums = new TreeMap<>();

    Totals(long seed) {
        this.seed = seed;
        RawTopic.names().forEach(topic -> topics.put(topic, Counts.NONE));
    }

    public long seed() {
        return seed;
    }

    /** By raw topic, under its usual name. */
    public Map<String, Counts> topics() {
        return topics;
    }

    public Map<RejectReason, Long> rejects() {
        return rejects;
    }

    /** By table. */
    public Map<String, Long> rows() {
        return rows;
    }

    /** By price column, then by currency. */
    public Map<String, Map<String, BigDecimal>> sums() {
        return sums;
    }

    public String toJson() {
        try {
            return JsonMapper.builder()
                    .enable(StreamWriteFeature.WRITE_BIGDECIMAL_AS_PLAIN)
                    .build()
                    .writerWithDefaultPrettyPrinter()
                    .writeValueAsString(this);
        } catch (JsonProcessingException e) {
            throw new UncheckedIOException(e);
        }
    }

    void accepted(RawTopic topic) {
        topics.merge(topic.topic(), new Counts(1, 1, 0, 0), Counts::plus);
    }

    void rejected(RawTopic topic, RejectReason reason) {
        topics.merge(
                topic.topic(),
                reason == RejectReason.DUPLICATE ? new Counts(1, 0, 1, 0) : new Counts(1, 0, 0, 1),
                Counts::plus);
        rejects.merge(reason, 1L, Long::sum);
        row(Dataset.REJECTED_EVENTS);
    }

    void row(Dataset dataset) {
        rows.merge(dataset.table(), 1L, Long::sum);
    }

    void price(String column, String currency, BigDecimal price) {
        sums.computeIfAbsent(column, unused -> new TreeMap<>()).merge(currency, price, BigDecimal::add);
    }
}
