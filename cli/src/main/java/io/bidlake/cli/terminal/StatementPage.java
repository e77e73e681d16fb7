package io.bidlake.cli.terminal;

import io.bidlake.books.Statement;
import java.math.BigDecimal;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;

/** Statements as one HTML file that loads nothing, and prints each on a page of its own. */
final class StatementPage {
    private static final String HEAD = """
            <!doctype html>
            <html lang="en">
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <title>Statement</title>
            <style>
              @page { margin: 2cm; }
              body { font: 11pt/1.4 system-ui, sans-serif; color: #111; background: #fff; max-width: 60em; margin: auto; }
              section { margin: 2em 0; }
              section + section { break-before: page; }
              h1 { font-size: 1.5em; margin: 0; overflow-wrap: anywhere; }
              table { width: 100%; border-collapse: collapse; font-variant-numeric: tabular-nums; }
              tr { break-inside: avoid; }
              th, td { padding: .25em .5em; text-align: right; white-space: pre; vertical-align: top; }
              th { font-weight: normal; color: #555; border-bottom: 1px solid #111; }
              tr > :nth-child(-n+2) { text-align: left; }
              td:nth-child(-n+2) { white-space: pre-wrap; overflow-wrap: anywhere; }
              .sum { font-weight: bold; border-top: 1px solid #ccc; }
              .sum:last-child { border-top: 3px double #111; }
            </style>
            """;

    private StatementPage() {}

    static String of(List<Statement> statements) {
        StringBuilder page = new StringBuilder(HEAD);
        for (Statement statement : statements) {
            page.append("<section>\n" + element("h1", StatementItem.title(statement))
                            + element("p", StatementItem.subtitle(statement)))
                    .append("\n<table>\n<thead><tr>" + cells("th", StatementItem.headings(statement))
                            + "</tr></thead>\n");
            StatementItem.allOf(statement)
                    .forEach(item -> page.append(
                                    item.line() == null && item.reason() == null ? "<tr class=\"sum\">" : "<tr>")
                            .append(cells("td", item.cells()) + "</tr>\n"));
            page.append("</table>\n</section>\n");
        }
        return page.append("</html>\n").toString();
    }

    private static String cells(String tag, List<?> values) {
        return values.stream().map(value -> element(tag, value)).collect(Collectors.joining());
    }

    private static String element(String tag, Object value) {
        String text = value instanceof BigDecimal amount
                ? String.format(Locale.ROOT, "%,." + amount.scale() + "f", amount)
                : value instanceof Long count
                        ? String.format(Locale.ROOT, "%,d", count)
                        : TextTable.printable(value.toString());
        return "<" + tag + ">" + text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;") + "</" + tag
                + ">";
    }
}
