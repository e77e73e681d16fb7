package io.bidlake.lake.verify;

import static java.util.Objects.requireNonNull;

import io.bidlake.lake.FactTable;
import io.bidlake.lake.TimeRange;
import io.bidlake.lake.verify.SentOffsets.Range;
import io.bidlake.schemas.RawTopic;
import io.bidlake.services.Topics;
import io.bidlake.services.sql.Query;
import io.bidlake.services.sql.Sql;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/**
 * Finds the messages of some days: those that reached Kafka then, and those among the rows of events that happened then.
 * A lost message has no row to tell its day by, and a backfilled one reached Kafka on another.
 */
final class MessagesOfDays {
    /** So that a day's first or last message has a neighbour beyond it. */
    private static final Duration MARGIN = Duration.ofHours(1);

    private MessagesOfDays() {}

    static SentOffsets read(Topics topics, @Nullable Sql sql, TimeRange times) {
        Map<TopicPartition, Long> ends = topics.ends(RawTopic.names());
        Map<TopicPartition, Long> untils = topics.offsetsAt(times.end(), ends);
        Map<TopicPartition, Range> ranges = new HashMap<>();
        topics.offsetsAt(times.start(), ends).forEach((partition, from) -> {
            long until = requireNonNull(untils.get(partition));
            if (from < until) {
                ranges.put(partition, new Range(partition, from, until));
            }
        });
        if (sql != null) {
            List<Query> bounds = FactTable.ALL.stream()
                    .map(fact -> Query.file("verify/offset-bounds")
                            .with("table", Query.table(fact.dataset().view()))
                            .with("topic", fact.topic().topic())
                            .with("in_times", times.widened(MARGIN, MARGIN).condition("event_timestamp")))
                    .toList();
            sql.forEachRow(Query.joined("UNION ALL", bounds), row -> {
                TopicPartition partition =
                        new TopicPartition(String.valueOf(row.get(0)), (int) RowOrigin.number(row.get(1), -1));
                ranges.merge(
                        partition,
                        new Range(partition, RowOrigin.number(row.get(2), 0), RowOrigin.number(row.get(3), 0)),
                        Range::span);
            });
        }
        return SentOffsets.read(topics, (partition, end) -> ranges.getOrDefault(partition, new Range(partition, 0, 0)));
    }
}
