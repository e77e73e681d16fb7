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
import java.util.Locale;
import java.util.Optional;
import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;

/** The statements of closed months, or the drafts of open ones, newest first. */
public record Statements(Trino trino, Answers answers) {
    private static final String OF_PARTY = "period party_type party_id currency ";

    /** What there is a row for: each line, statement, reason not to bill on a statement, or month. */
    public enum Detail {
        LINES(
                OF_PARTY
                        + "campaign_id kind for_period impressions clicks conversions amount unbillable amount_usd item quantity unit_price note",
                "2, 3, 4, for_period DESC, campaign_id, item, unit_price, note"),
        TOTALS(OF_PARTY + "gross unbillable net adjustments total", "2, 3, 4"),
        REASONS(OF_PARTY + "reason unbillable", "2, 3, 4, 5"),
        MONTHS("period advertisers publishers", "2");

        private final String columns;
        private final String order;

        Detail(String columns, String order) {
            this.columns = columns;
            this.order = order;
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
            Optional<String> partyId,
            int offset,
            OptionalInt limit) {}

    /** The rows, and how many there are in all. */
    public record Page(Sheet sheet, long total) {}

    public Page answer(Question question) {
        Page page = answers.get(
                        question,
                        () -> read(question),
                        read -> read.sheet().rows().size())
                .value();
        if (page.total() == 0 && question.status() == Status.CLOSED) {
            question.period().ifPresent(this::checkClosed);
        }
        return page;
    }

    private Page read(Question question) {
        long total = trino.queryIfPresent(select("count(*)", question), row -> row.getLong(1)).stream()
                .findFirst()
                .orElse(0L);
        if (total - question.offset() > MetricQuery.MAX_ROWS && question.limit().isEmpty()) {
            throw Refusal.ofParameter(
                    "limit",
                    "is needed for " + total + " rows; ask for pages of up to " + MetricQuery.MAX_ROWS
                            + ", by limit and offset");
        }
        List<String> columns = List.of(question.detail().columns.split(" "));
        Select rows = select("*", question)
                .add("ORDER BY 1 DESC, " + question.detail().order + " OFFSET " + question.offset() + " LIMIT "
                        + question.limit().orElse(MetricQuery.MAX_ROWS));
        return new Page(
                new Sheet(columns, total == 0 ? List.of() : trino.query(rows, row -> cells(columns, row))), total);
    }

    private static Select select(String what, Question question) {
        Query table = Query.table(question.status() == Status.DRAFT ? "db.draft_lines" : "db.statement_lines");
        Select select = new Select()
                .add(Query.of("WITH stored AS (SELECT * FROM :table").with("table", table))
                .add("WHERE true");
        question.period().ifPresent(period -> select.add("AND period = ?", period));
        question.partyType().ifPresent(type -> select.add("AND party_type = ?", type));
        question.partyId().ifPresent(id -> select.add("AND party_id = ?", id));
        return select.add(") SELECT " + what + " FROM (")
                .add(Query.file("reports/statement-" + question.detail().name().toLowerCase(Locale.ROOT))
                        .with("lines", Query.file("reports/statement-lines")))
                .add(")");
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

    static List<@Nullable Object> cells(List<String> columns, ResultSet row) throws SQLException {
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
