package io.bidlake.lake;

import io.bidlake.schemas.Dataset;
import io.bidlake.schemas.RawTopic;
import io.bidlake.schemas.rows.Repair;
import io.bidlake.services.sql.Query;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import org.apache.avro.Schema;

/** A table with rows of raw messages. */
public record FactTable(RawTopic topic, Dataset dataset) {
    public static final List<FactTable> ALL = Arrays.stream(RawTopic.values())
            .flatMap(topic -> topic.facts().stream().map(dataset -> new FactTable(topic, dataset)))
            .toList();

    /** Those that can be charged for, parents first. */
    public static final List<FactTable> NOTICES =
            ALL.stream().filter(fact -> fact.topic().isFlat()).toList();

    /** Those of them that carry money themselves. */
    public static final List<FactTable> PRICED = NOTICES.stream()
            .filter(fact -> fact.dataset().columns().contains("usd_rate"))
            .toList();

    private static final List<String> PARTIES = List.of("exchange", "advertiser_id", "publisher_id");
    private static final Map<Dataset, FactTable> BY_DATASET =
            ALL.stream().collect(Collectors.toMap(FactTable::dataset, fact -> fact));

    public static Optional<FactTable> of(Dataset dataset) {
        return Optional.ofNullable(BY_DATASET.get(dataset));
    }

    /** Which messages count as doubled. */
    public enum Doubles {
        /** Those whose identity an earlier one has. */
        RESENT("is_resent"),

        /** Those whose rows are there more than once. */
        COPIED("copies > 1"),
        /** Those of either kind, unless settlement has taken them off the bill. */
        BOTH("(is_resent AND is_off_the_bill IS DISTINCT FROM true) OR copies > 1");

        private final String condition;

        Doubles(String condition) {
            this.condition = condition;
        }
    }

    /** As topic, partition, offset, time of arrival, id, and whether it has the time of the one before. */
    public Query doubled(Doubles which, Duration joinWindow, TimeRange times) {
        List<Query> identity = new ArrayList<>(Query.names(identity()));
        if (topic.isFlat()) {
            PARTIES.forEach(party -> identity.add(Query.of("if(coalesce(contains(own_columns, :name), true), :party)")
                    .with("name", party)
                    .with("party", Query.name(party))));
        } else {
            identity.add(Query.name("exchange"));
        }
        if (dataset == Dataset.CONVERSIONS) {
            identity.add(Query.file("verify/conversion-scope"));
        }
        Query messages = Query.file("verify/doubled-ids")
                .with("table", Query.table(dataset.view()))
                .with("topic", topic.topic())
                .with("id", Query.name(id()))
                .with("message_id", Query.name(topic == RawTopic.BID_RESPONSES ? "response_id" : id()))
                .with("identity", identity)
                .with("start", times.start())
                .with(
                        "in_reach",
                        times.widened(which == Doubles.COPIED ? Duration.ZERO : joinWindow, Duration.ZERO)
                                .condition("event_timestamp"))
                .with("mark", Repair.RESENT.at(id()))
                .with("reason", topic.isFlat() ? Query.name("unbillable_reason") : "")
                // An auction's id may be used again, but nothing is billed twice.
                .with("window_seconds", topic.isFlat() ? Integer.MAX_VALUE : joinWindow.toSeconds());
        return Query.of(
                        "SELECT source_topic, source_partition, source_offset, received_at, id, is_exact FROM (:messages) WHERE "
                                + which.condition)
                .with("messages", messages);
    }

    private List<String> identity() {
        return dataset.schema().getFields().stream()
                .filter(column -> column.getObjectProp("identity") != null)
                .map(Schema.Field::name)
                .toList();
    }

    /** The columns by which a message is told from another. */
    public List<String> identifying() {
        List<String> columns = new ArrayList<>(identity());
        columns.addAll(topic.isFlat() ? PARTIES : List.of("exchange"));
        columns.add("own_columns");
        if (dataset == Dataset.CONVERSIONS) {
            columns.addAll(List.of("campaign_id", "named_click_id", "refund_of", "amount"));
        }
        return columns;
    }

    /** The column of the id that users know a message by. */
    public String id() {
        return topic.idColumn();
    }

    /** Those columns of all their rows that meet the condition, after the {@code source_topic} and the {@code id}. */
    public static Query union(List<FactTable> tables, Query condition, String... columns) {
        return Query.joined(
                "UNION ALL",
                tables.stream()
                        .map(fact -> Query.of(
                                        "SELECT :topic AS source_topic, :id AS id, :columns FROM :view WHERE :condition")
                                .with("topic", fact.topic.topic())
                                .with("id", Query.name(fact.id()))
                                .with("columns", Query.names(List.of(columns)))
                                .with("view", Query.table(fact.dataset.view()))
                                .with("condition", condition))
                        .toList());
    }
}
