package io.bidlake.cli.terminal;

import static java.util.Objects.requireNonNullElse;

import io.bidlake.books.Statement;
import io.bidlake.books.charges.Line;
import io.bidlake.settings.PartyType;
import io.bidlake.settings.Unbillable;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** A row of a printed statement: one of its lines, or a sum. */
record StatementItem(
        String kind, @Nullable Line line, @Nullable Unbillable reason, BigDecimal amount) {
    static List<StatementItem> allOf(Statement statement) {
        List<StatementItem> items = new ArrayList<>(List.of(sum("GROSS", statement.gross())));
        statement
                .unbillable()
                .forEach((reason, amount) -> items.add(new StatementItem("UNBILLABLE", null, reason, amount.negate())));
        items.add(sum("NET", statement.net()));
        items.addAll(lines(statement, Line.Kind.CHARGE));
        items.add(sum("ADJUSTMENTS", statement.adjustments()));
        items.addAll(lines(statement, Line.Kind.ADJUSTMENT));
        items.add(sum("TOTAL", statement.total()));
        return items;
    }

    private static StatementItem sum(String kind, BigDecimal amount) {
        return new StatementItem(kind, null, null, amount);
    }

    private static List<StatementItem> lines(Statement statement, Line.Kind kind) {
        return statement.lines(kind).stream()
                .map(line -> new StatementItem(kind.name(), line, null, line.amount()))
                .toList();
    }

    static String title(Statement statement) {
        return inWords(statement.party().type().name()) + " "
                + statement.party().id();
    }

    static String subtitle(Statement statement) {
        return (statement.party().type() == PartyType.ADVERTISER ? "owes for " : "is owed for ") + statement.period()
                + " (" + statement.timeZone() + ")" + (statement.isDraft() ? ". DRAFT: the month is not closed" : "");
    }

    static List<String> headings(Statement statement) {
        return List.of(
                "", "campaign", "impressions", "clicks", "conversions", "quantity", "unit price", statement.currency());
    }

    /** For people, under the headings. */
    List<Object> cells() {
        return line == null
                ? List.of(reason == null ? inWords(kind) : "  unbillable: " + reason, "", "", "", "", "", "", amount)
                : List.of(
                        "  " + line.description()
                                + (line.kind() == Line.Kind.CHARGE ? "" : ", for " + line.forPeriod()),
                        requireNonNullElse(line.campaignId(), ""),
                        line.impressions(),
                        line.clicks(),
                        line.conversions(),
                        line.quantity(),
                        line.unitPrice(),
                        amount);
    }

    private static String inWords(String constant) {
        return constant.charAt(0) + constant.substring(1).toLowerCase(Locale.ROOT);
    }
}
