package io.bidlake.api.reports;

import io.bidlake.api.Instants;
import io.bidlake.api.query.Answers;
import io.bidlake.api.query.Measured;
import io.bidlake.api.query.Range;
import io.bidlake.api.query.Select;
import io.bidlake.api.query.Sheet;
import io.bidlake.api.query.Trino;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The campaign alerts, newest first. */
public record Alerts(Trino trino, Answers answers) {
    private static final List<String> COLUMNS =
            List.of("window_start", "campaign_id", "alert_type", "severity", "observed", "baseline", "message");

    public record Question(
            Range range, ZoneId zone, Optional<String> campaign, Optional<String> advertiser, int limit) {}

    public Measured<Sheet> answer(Question question) {
        Range range = question.range();
        Select select = new Select()
                .add(
                        "SELECT CAST(to_unixtime(window_start) AS bigint), campaign_id, alert_type, severity, observed, baseline, message FROM db.all_alerts WHERE")
                .within("window_start", range);
        question.campaign().ifPresent(id -> select.add("AND campaign_id = ?", id));
        // An alert is about a whole campaign, so one whose id another advertiser uses too would tell of that other.
        question.advertiser()
                .ifPresent(id -> select.add("AND campaign_id IN (SELECT campaign_id FROM db.all_metric_deltas WHERE")
                        .within("window_start", new Range(range.from().minus(Duration.ofDays(1)), range.to()))
                        .add("GROUP BY 1 HAVING min(advertiser_id) = ? AND max(advertiser_id) = ?)", id, id));
        select.add("ORDER BY 1 DESC, 2, 3 LIMIT " + question.limit());
        return answers.sheet(
                question,
                COLUMNS,
                () -> trino.query(select, row -> {
                    List<@Nullable Object> cells = Sheet.cells(row);
                    cells.set(0, Instants.text(Instant.ofEpochSecond(row.getLong(1)), question.zone()));
                    return cells;
                }));
    }
}
