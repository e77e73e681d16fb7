package io.bidlake.api.reports;

import io.bidlake.api.Refusal;
import io.bidlake.api.metrics.MetricQuery;
import io.bidlake.api.query.Answers;
import io.bidlake.api.query.Select;
import io.bidlake.api.query.Sheet;
import io.bidlake.api.query.Trino;
import io.bidlake.services.sql.Query;
import io.bidlake.settings.CurrencyCodes;
import io.bidlake.settings.PartyType;
import java.math.BigDecimal;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The statements of closed months, or the drafts of open ones, newest first. */
public record Statements(Trino trino, Answers answers) {
    /** A row for each line, or for each statement. */
    public enum Detail {
        LINES(
                "campaign_id kind for_period impressions clicks conversions amount unbillable amount_usd item quantity unit_price note"),
        TOTALS("gross unbillable net adjustments total");

        private final String names;

        Detail(String names) {
            this.names = "period party_type party_id currency " + names;
        }

        List<String> columns() {
            return List.of(names.split(" "));
        }
    }

    public enum Status {
        CLOSED,
        DRAFT
    }

    public record Question(
            Status status,
            Detail detail,
            Optional<String> period,
            Optional<PartyType> partyType,
            Optional<String> partyId) {}

    public Sheet answer(Question question) {
        Query lines = Query.file("reports/statement-lines")
                .with(
                        "table",
                        Query.table(question.status() == Status.DRAFT ? "db.draft_lines" : "db.statement_lines"));
        boolean hasLines = question.detail() == Detail.LINES;
        Select select = new Select()
                .add("SELECT * FROM (")
                .add(hasLines ? lines : Query.file("reports/statement-totals").with("lines", lines))
                .add(") WHERE true");
        question.period().ifPresent(period -> select.add("AND period = ?", period));
        question.partyType().ifPresent(type -> select.add("AND party_type = ?", type));
        question.partyId().ifPresent(id -> select.add("AND party_id = ?", id));
        select.add(
                "ORDER BY 1 DESC, 2, 3, 4" + (hasLines ? ", for_period DESC, campaign_id, item, unit_price, note" : "")
                        + " LIMIT " + (MetricQuery.MAX_ROWS + 1));
        List<String> columns = question.detail().columns();
        Sheet sheet = answers.sheet(question, columns, () -> trino.queryIfPresent(select, row -> cells(columns, row)))
                .value();
        if (sheet.rows().size() > MetricQuery.MAX_ROWS) {
            throw Refusal.ofParameter(
                    "period",
                    "and party_id leave more than " + MetricQuery.MAX_ROWS
                            + " rows; give them, or ask for detail=totals");
        }
        if (sheet.rows().isEmpty() && question.status() == Status.CLOSED) {
            question.period().ifPresent(this::checkClosed);
        }
        return sheet;
    }

    /** So that a month which is still open, or whose closing was killed, is not taken for one in which nothing is owed. */
    private void checkClosed(String period) {
        Select closing = new Select().add(Query.file("reports/lacks-lines")).add("WHERE period = ? LIMIT 1", period);
        List<Boolean> lacksLines = trino.queryIfPresent(closing, row -> row.getBoolean(1));
        if (lacksLines.isEmpty()) {
            throw new Refusal(404, period + " is not a closed month");
        } else if (lacksLines.get(0)) {
            throw new Refusal(
                    503,
                    "the closing of " + period + " has not written its lines; ./bidlake close " + period
                            + " finishes it");
        }
    }

    private static List<@Nullable Object> cells(List<String> columns, ResultSet row) throws SQLException {
        List<@Nullable Object> cells = Sheet.cells(row);
        for (int index = 0; index < cells.size(); index++) {
            if (cells.get(index) instanceof BigDecimal amount) {
                cells.set(
                        index,
                        List.of("amount_usd", "quantity", "unit_price").contains(columns.get(index))
                                ? amount.stripTrailingZeros()
                                : CurrencyCodes.inMinorUnits(amount, row.getString("currency")));
            }
        }
        return cells;
    }
}
