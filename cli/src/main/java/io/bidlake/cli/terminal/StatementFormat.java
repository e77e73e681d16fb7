package io.bidlake.cli.terminal;

import io.bidlake.books.Statement;
import io.bidlake.books.charges.Line;
import io.bidlake.services.sql.Spreadsheets;
import io.bidlake.settings.PlainJson;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.csv.CSVFormat;
import org.jspecify.annotations.Nullable;

/** The ways to print statements. */
public enum StatementFormat {
    TABLE,
    CSV,
    JSON,
    HTML;

    public String text(List<Statement> statements) {
        return switch (this) {
            case TABLE -> statements.stream().map(StatementFormat::table).collect(Collectors.joining());
            case CSV -> csv(statements);
            case JSON ->
                statements.stream().map(StatementFormat::json).collect(Collectors.joining(",\n", "[\n", "\n]\n"));
            case HTML -> StatementPage.of(statements);
        };
    }

    private static String table(Statement statement) {
        TextTable table = new TextTable(StatementItem.headings(statement).toArray(String[]::new));
        StatementItem.allOf(statement).forEach(item -> table.add(item.cells().toArray()));
        return TextTable.printable(StatementItem.title(statement) + ": " + StatementItem.subtitle(statement)) + "\n\n"
                + table + "\n\n";
    }

    private static String csv(List<Statement> statements) {
        StringBuilder csv = new StringBuilder(
                "period,party_type,party_id,item,campaign_id,for_period,unbillable_reason,impressions,clicks,conversions,amount,currency,line_item,quantity,unit_price,note,is_draft\n");
        for (Statement statement : statements) {
            for (StatementItem item : StatementItem.allOf(statement)) {
                Optional<Line> line = Optional.ofNullable(item.line());
                csv.append(CSVFormat.RFC4180.format(Stream.of(
                                        statement.period(),
                                        statement.party().type(),
                                        statement.party().id(),
                                        item.kind(),
                                        line.map(Line::campaignId).orElse(null),
                                        line.map(Line::forPeriod).orElse(null),
                                        item.reason(),
                                        line.map(Line::impressions).orElse(null),
                                        line.map(Line::clicks).orElse(null),
                                        line.map(Line::conversions).orElse(null),
                                        item.amount(),
                                        statement.currency(),
                                        line.map(Line::item).orElse(null),
                                        line.map(Line::quantity).orElse(null),
                                        line.map(Line::unitPrice).orElse(null),
                                        line.map(Line::note).orElse(null),
                                        statement.isDraft())
                                .map(Spreadsheets::cell)
                                .toArray()))
                        .append('\n');
            }
        }
        return csv.toString();
    }

    private static String json(Statement statement) {
        Map<String, Object> json = new LinkedHashMap<>();
        json.put("period", statement.period().toString());
        json.put("time_zone", statement.timeZone());
        json.put("party_type", statement.party().type());
        json.put("party_id", statement.party().id());
        json.put("currency", statement.currency());
        json.put("gross", statement.gross());
        json.put("unbillable", statement.unbillable());
        json.put("net", statement.net());
        json.put("adjustments", statement.adjustments());
        json.put("total", statement.total());
        json.put(
                "lines", statement.lines().stream().map(StatementFormat::fields).toList());
        json.put("is_draft", statement.isDraft());
        return PlainJson.write(json);
    }

    private static Map<String, @Nullable Object> fields(Line line) {
        Map<String, @Nullable Object> json = new LinkedHashMap<>();
        json.put("kind", line.kind());
        json.put("campaign_id", line.campaignId());
        json.put("for_period", line.forPeriod());
        json.put("impressions", line.impressions());
        json.put("clicks", line.clicks());
        json.put("conversions", line.conversions());
        json.put("amount", line.amount());
        json.put("unbillable", line.unbillable());
        json.put("item", line.item());
        json.put("quantity", line.quantity());
        json.put("unit_price", line.unitPrice());
        json.put("note", line.note());
        return json;
    }
}
