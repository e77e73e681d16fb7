package io.bidlake.api.query;

import io.bidlake.schemas.RawTopic;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The questions that the fact tables, the rejects and the alerts answer. */
public record Reports(Trino trino, Answers answers) {
    private static final List<List<String>> STAGES = List.of(
            List.of("requests", "db.all_bid_requests WHERE NOT is_test AND source_row_index = 0"),
            List.of("bids", "db.all_bid_responses WHERE true"),
            List.of("impressions", "db.all_impressions WHERE NOT is_test"),
            List.of("clicks", "db.all_clicks WHERE NOT is_test"),
            List.of("conversions", "db.all_conversions WHERE NOT is_test"));

    public Measured<Sheet> funnel(Range range) {
        Select select = new Select().add("SELECT stage, events FROM (");
        for (int index = 0; index < STAGES.size(); index++) {
            select.add(
                            (index == 0 ? "" : "UNION ALL ") + "SELECT " + index + ", ?, count(*) FROM "
                                    + STAGES.get(index).get(1) + " AND",
                            STAGES.get(index).get(0))
                    .within("event_timestamp", range);
        }
        return sheet(select.add(") AS stages (position, stage, events) ORDER BY position"), "stage", "events");
    }

    public Measured<Sheet> alerts(Range range, Optional<String> campaign, Optional<String> advertiser, int limit) {
        Select select = new Select()
                .add(
                        "SELECT format_datetime(window_start, 'yyyy-MM-dd''T''HH:mm:ss''Z'''), campaign_id, alert_type, severity, observed, baseline, message FROM db.all_alerts WHERE")
                .within("window_start", range);
        campaign.ifPresent(id -> select.add("AND campaign_id = ?", id));
        // An alert is about a whole campaign, so one whose id another advertiser uses too would tell of that other.
        advertiser.ifPresent(id -> select.add("AND campaign_id IN (SELECT campaign_id FROM db.all_metric_deltas WHERE")
                .within("window_start", new Range(range.from().minus(Duration.ofDays(1)), range.to()))
                .add("GROUP BY 1 HAVING min(advertiser_id) = ? AND max(advertiser_id) = ?)", id, id));
        return sheet(
                select.add("ORDER BY 1 DESC, 2, 3 LIMIT " + limit),
                "window_start",
                "campaign_id",
                "alert_type",
                "severity",
                "observed",
                "baseline",
                "message");
    }

    /** As the view {@code db.data_quality}, whose hours Trino cannot use to skip files. */
    public Measured<Sheet> dataQuality(Range range) {
        Select select = new Select()
                .add(
                        "SELECT topic, outcome, count(*), count_if(is_late) FROM (SELECT source_topic, reason, false FROM quarantine.all_rejected_events WHERE")
                .within("received_at", range);
        for (RawTopic topic : RawTopic.values()) {
            topic.facts()
                    .forEach(table -> select.add(
                                    "UNION ALL SELECT ?, 'ACCEPTED', is_late FROM " + table.view()
                                            + " WHERE source_row_index = 0 AND",
                                    topic.topic())
                            .within("received_at", range));
        }
        return sheet(
                select.add(") AS messages (topic, outcome, is_late) GROUP BY 1, 2 ORDER BY 1, 2"),
                "topic",
                "outcome",
                "messages",
                "late");
    }

    private Measured<Sheet> sheet(Select select, String... columns) {
        Trino.RowReader<List<@Nullable Object>> cells = row -> {
            List<@Nullable Object> values = new ArrayList<>();
            while (values.size() < columns.length) {
                values.add(row.getObject(values.size() + 1));
            }
            return values;
        };
        return answers.get(
                List.of(select.text(), select.parameters()),
                () -> new Sheet(List.of(columns), trino.query(select, cells)),
                sheet -> sheet.rows().size());
    }
}
