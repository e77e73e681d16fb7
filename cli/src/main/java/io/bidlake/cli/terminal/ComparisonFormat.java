package io.bidlake.cli.terminal;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.bidlake.books.discrepancies.Amounts;
import io.bidlake.books.discrepancies.Cause;
import io.bidlake.books.discrepancies.Comparison;
import io.bidlake.books.discrepancies.Comparison.Sides;
import io.bidlake.books.discrepancies.Partner;
import io.bidlake.services.sql.Spreadsheets;
import io.bidlake.settings.PlainJson;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiConsumer;
import org.apache.commons.csv.CSVFormat;

/** The ways to print a comparison with a partner. */
public enum ComparisonFormat {
    TABLE,
    CSV,
    JSON,
    HTML;

    public String text(Partner partner, Comparison comparison, boolean withMoney) {
        ComparisonTables tables = new ComparisonTables(partner, comparison, withMoney);
        return switch (this) {
            case TABLE -> table(tables);
            case CSV -> csv(comparison);
            case JSON -> json(comparison);
            case HTML -> ComparisonPage.of(tables);
        };
    }

    private static String table(ComparisonTables tables) {
        StringBuilder text = new StringBuilder(TextTable.printable(tables.title() + ": " + tables.period()) + "\n\n");
        tables.findings().forEach(line -> text.append(TextTable.printable(line)).append('\n'));
        for (ComparisonTables.Part part : tables.parts(Cause::name)) {
            TextTable table = new TextTable(part.headings().toArray(String[]::new));
            part.rows().forEach(row -> table.add(row.toArray()));
            text.append('\n').append(table).append('\n');
        }
        return text.toString();
    }

    public static String csvLine(List<?> cells) {
        return CSVFormat.RFC4180.format(cells.stream().map(Spreadsheets::cell).toArray()) + "\n";
    }

    private static String csv(Comparison comparison) {
        StringBuilder csv = new StringBuilder("day,item,impressions,spend,currency\n");
        comparison.days().forEach((day, sides) -> {
            BiConsumer<Object, Amounts> add = (item, amounts) -> csv.append(csvLine(Arrays.asList(
                    day,
                    item,
                    amounts.impressions(),
                    comparison.currency() == null ? null : amounts.spend(),
                    comparison.currency())));
            add.accept("THEIRS", sides.theirs());
            add.accept("OURS", sides.ours());
            sides.causes().forEach(add);
        });
        comparison.incomplete().forEach((day, ours) -> csv.append(day + ",INCOMPLETE," + ours + ",,\n"));
        return csv.toString();
    }

    private static String json(Comparison comparison) {
        ObjectNode json = PlainJson.MAPPER.createObjectNode();
        BiConsumer<ObjectNode, Amounts> put = (object, amounts) -> object.put("impressions", amounts.impressions())
                .put("spend", comparison.currency() == null ? null : amounts.spend());
        BiConsumer<ObjectNode, Sides> fill = (object, sides) -> {
            put.accept(object.putObject("theirs"), sides.theirs());
            put.accept(object.putObject("ours"), sides.ours());
            object.putObject("gap_percent")
                    .put("impressions", sides.impressionsGap())
                    .put("spend", comparison.currency() == null ? null : sides.spendGap());
            ArrayNode causes = object.putArray("causes");
            sides.causes()
                    .forEach((cause, amounts) -> put.accept(causes.addObject().put("cause", cause.name()), amounts));
        };
        fill.accept(json, comparison.total());
        json.put("currency", comparison.currency())
                .put("time_zone", comparison.zone().getId());
        comparison.hints().stream().map(Comparison.Hint::text).forEach(json.putArray("hints")::add);
        comparison.incomplete().keySet().stream().map(String::valueOf).forEach(json.putArray("incomplete_days")::add);
        ArrayNode days = json.putArray("days");
        comparison.days().forEach((day, sides) -> fill.accept(days.addObject().put("day", day.toString()), sides));
        ArrayNode groups = json.putArray("groups");
        comparison.groups().forEach((group, sides) -> {
            ObjectNode object = groups.addObject().put("group", group);
            fill.accept(object, sides);
            object.remove("causes");
        });
        return PlainJson.write(json) + "\n";
    }
}
