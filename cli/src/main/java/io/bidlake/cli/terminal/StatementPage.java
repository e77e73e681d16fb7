package io.bidlake.cli.terminal;

import io.bidlake.books.Statement;
import java.util.List;

/** Statements as one HTML file that loads nothing, and prints each on a page of its own. */
final class StatementPage {
    private StatementPage() {}

    static String of(List<Statement> statements) {
        StringBuilder page = new StringBuilder(Html.head("Statement"));
        for (Statement statement : statements) {
            page.append("<section>\n" + Html.element("h1", StatementItem.title(statement))
                            + Html.element("p", StatementItem.subtitle(statement)))
                    .append("\n<table>\n<thead><tr>" + Html.cells("th", StatementItem.headings(statement))
                            + "</tr></thead>\n");
            StatementItem.allOf(statement)
                    .forEach(item -> page.append(
                                    item.line() == null && item.reason() == null ? "<tr class=\"sum\">" : "<tr>")
                            .append(Html.cells("td", item.cells()) + "</tr>\n"));
            page.append("</table>\n</section>\n");
        }
        return page.append("</html>\n").toString();
    }
}
