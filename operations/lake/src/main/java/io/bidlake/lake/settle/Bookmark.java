package io.bidlake.lake.settle;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import io.bidlake.rules.RuleBook;
import io.bidlake.services.Failure;
import io.bidlake.services.Topics;
import io.bidlake.services.changes.Spans;
import io.bidlake.settings.BillingPolicy;
import io.bidlake.settings.PlainJson;
import java.io.IOException;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/**
 * How far settlement has come. The newest record of its topic holds it, as JSON of these names.
 *
 * @param pending the plan that is being applied, which must be finished before anything else is done
 * @param until all that reached Kafka before this instant is settled
 * @param tables the sequence number up to which each table is settled, by its uuid
 * @param rules those that it was settled by
 * @param rates the fingerprints of the rates that it was settled by
 * @param unswept the event times that have changed since the last sweep, as starts and ends in Unix milliseconds
 * @param sweptAt when that sweep began, in Unix seconds, or 0 if the next is due at once
 */
@JsonIgnoreProperties(ignoreUnknown = true)
public record Bookmark(
        @Nullable String pending,
        @Nullable String until,
        Map<String, Long> tables,
        String rules,
        Map<Long, Integer> rates,
        @Nullable Map<Long, Long> unswept,
        long sweptAt) {
    private static final int RECENT_OFFSETS = 10;

    public static Bookmark read(Topics topics) {
        Map<TopicPartition, Long> ends = topics.ends(List.of(Topics.SETTLEMENTS));
        Map<TopicPartition, Long> recent = new HashMap<>(ends);
        recent.replaceAll((partition, end) -> Math.max(0, end - RECENT_OFFSETS));
        return last(topics, recent, ends)
                .or(() -> last(topics, Map.of(), ends))
                .orElse(new Bookmark(null, null, Map.of(), "", Map.of(), null, 0));
    }

    private static Optional<Bookmark> last(
            Topics topics, Map<TopicPartition, Long> starts, Map<TopicPartition, Long> ends) {
        List<byte[]> values = new ArrayList<>();
        topics.read(starts, ends, record -> values.add(record.value()));
        try {
            return values.isEmpty()
                    ? Optional.empty()
                    : Optional.of(PlainJson.MAPPER.readValue(values.get(values.size() - 1), Bookmark.class));
        } catch (IOException e) {
            throw new Failure("The newest record of " + Topics.SETTLEMENTS + " is not one of settle's.", e);
        }
    }

    Bookmark withPending(@Nullable String plan) {
        return new Bookmark(plan, until, tables, rules, rates, unswept, sweptAt);
    }

    /** The time from which rows were settled by another setup than this, if any were. */
    Optional<Instant> outdatedFrom(RuleBook setup) {
        if (!rules.equals(fingerprint(setup))) {
            return Optional.of(Instant.EPOCH);
        }
        Map<Long, Integer> current = ratesOf(setup);
        return Stream.concat(rates.keySet().stream(), current.keySet().stream())
                .filter(date -> !Objects.equals(rates.get(date), current.get(date)))
                .min(Long::compare)
                .map(Instant::ofEpochMilli);
    }

    Bookmark movedTo(Map<String, Long> cursor, RuleBook setup) {
        return new Bookmark(null, until, cursor, fingerprint(setup), ratesOf(setup), unswept, sweptAt);
    }

    Bookmark settledUntil(Instant time) {
        return new Bookmark(
                pending, time.truncatedTo(ChronoUnit.SECONDS).toString(), tables, rules, rates, unswept, sweptAt);
    }

    Bookmark withUnswept(Spans times, long lastSweep) {
        return new Bookmark(pending, until, tables, rules, rates, times.toMillis(), lastSweep);
    }

    Spans unsweptTimes() {
        return Spans.ofMillis(unswept);
    }

    /** Changes with anything but the rates that could change a row. */
    private static String fingerprint(RuleBook setup) {
        BillingPolicy policy = setup.policy();
        return policy.reasons() + " " + policy.defaultCurrency() + " " + policy.joinWindow() + " "
                + setup.attributionWindow() + setup.terms().windowsFingerprint();
    }

    private Map<Long, Integer> ratesOf(RuleBook setup) {
        return setup.rates() == null ? rates : setup.rates().fingerprints();
    }

    ProducerRecord<byte[], byte[]> toRecord() {
        return new ProducerRecord<>(Topics.SETTLEMENTS, "bookmark".getBytes(UTF_8), PlainJson.bytes(this));
    }
}
