package io.bidlake.api.reports;

import io.bidlake.api.metrics.MetricQuery;
import io.bidlake.api.query.Answers;
import io.bidlake.api.query.Select;
import io.bidlake.api.query.Sheet;
import io.bidlake.api.query.Trino;
import io.bidlake.settings.PartyType;
import java.util.List;
import java.util.Optional;

/** The caps of this month, and how much of each is used, the fullest first. */
public record Caps(Trino trino, Answers answers) {
    private static final List<String> COLUMNS =
            List.of("period", "party_type", "party_id", "campaign_id", "clause", "currency", "cap", "used");

    public record Question(Optional<PartyType> partyType, Optional<String> partyId) {}

    public Sheet answer(Question question) {
        Select select = new Select().add("SELECT " + String.join(", ", COLUMNS) + " FROM db.caps WHERE true");
        question.partyType().ifPresent(type -> select.add("AND party_type = ?", type));
        question.partyId().ifPresent(id -> select.add("AND party_id = ?", id));
        select.add("ORDER BY 1e0 * used / nullif(cap, 0) DESC, 2, 3, 4, 5 LIMIT " + MetricQuery.MAX_ROWS);
        return answers.sheet(
                        question, COLUMNS, () -> trino.queryIfPresent(select, row -> Statements.cells(COLUMNS, row)))
                .value();
    }
}
