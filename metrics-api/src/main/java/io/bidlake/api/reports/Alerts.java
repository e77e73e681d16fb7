package io.bidlake.api.reports;

import io.bidlake.api.Instants;
import io.bidlake.api.query.Answers;
import io.bidlake.api.query.Granularity;
import io.bidlake.api.query.Measured;
import io.bidlake.api.query.Range;
import io.bidlake.api.query.Select;
import io.bidlake.api.query.Sheet;
import io.bidlake.api.query.Trino;
import io.bidlake.services.CostSecrecy;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The campaign alerts, newest first. */
public record Alerts(Trino trino, Answers answers) {
    private static final List<String> COLUMNS = List.of(
            "window_start",
            "campaign_id",
            "alert_type",
            "severity",
            "observed",
            "baseline",
            "message",
            "advertiser_id");

    public record Question(
            Range range,
            ZoneId zone,
            Optional<String> campaign,
            Optional<String> advertiser,
            boolean hidesCost,
            int limit) {}

    public Measured<Sheet> answer(Question question) {
        Range range = question.range();
        Select select = new Select()
                .add(
                        "SELECT CAST(to_unixtime(window_start) AS bigint), campaign_id, alert_type, severity, observed, baseline, message, advertiser_id FROM db.all_alerts WHERE")
                .within("window_start", range);
        question.campaign().ifPresent(id -> select.add("AND campaign_id = ?", id));
        question.advertiser().ifPresent(id -> keepOnlyOwn(select, id, range));
        select.add("ORDER BY 1 DESC, 2, 3, 8 LIMIT " + question.limit());
        return answers.sheet(
                question,
                COLUMNS,
                () -> trino.query(select, row -> {
                    List<@Nullable Object> cells = Sheet.cells(row);
                    cells.set(0, Instants.text(Instant.ofEpochSecond(row.getLong(1)), question.zone()));
                    CostSecrecy.alertWithoutCost(row.getString("alert_type"), row.getString("severity"))
                            .filter(unused -> question.hidesCost())
                            .ifPresent(words -> {
                                cells.set(COLUMNS.indexOf("observed"), null);
                                cells.set(COLUMNS.indexOf("baseline"), null);
                                cells.set(COLUMNS.indexOf("message"), words);
                            });
                    return cells;
                }));
    }

    /**
     * A budget's alert that names an advertiser is that one's. Any other tells of all who use the campaign's id. So no
     * other advertiser may have used it, and at most a tenth of the day's spend may be of an unknown one.
     */
    private static void keepOnlyOwn(Select select, String advertiser, Range range) {
        Range days = new Range(
                Granularity.DAY.floor(range.from()).minus(Duration.ofDays(1)), Granularity.DAY.ceiling(range.to()));
        select.add("AND coalesce(advertiser_id, ?) = ?", advertiser, advertiser)
                .add("AND ((alert_type = 'BUDGET' AND advertiser_id IS NOT NULL)")
                .add("OR (campaign_id IN (SELECT campaign_id FROM db.all_metric_deltas WHERE")
                .within("window_start", days)
                .add("GROUP BY 1 HAVING min(advertiser_id) = ? AND max(advertiser_id) = ?)", advertiser, advertiser)
                .add("AND (campaign_id, date_trunc('day', window_start)) NOT IN (")
                .add("SELECT campaign_id, date_trunc('day', window_start) FROM db.all_metric_deltas WHERE")
                .within("window_start", days)
                .add("AND campaign_id IS NOT NULL GROUP BY 1, 2")
                .add("HAVING 10 * sum(spend_usd) FILTER (WHERE advertiser_id IS NULL) > sum(spend_usd))))");
    }
}
