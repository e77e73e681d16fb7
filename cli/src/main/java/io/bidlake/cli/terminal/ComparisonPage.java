package io.bidlake.cli.terminal;

import io.bidlake.books.discrepancies.Cause;
import io.bidlake.books.discrepancies.Comparison.Sides;
import java.time.LocalDate;
import java.time.temporal.ChronoUnit;
import java.util.Locale;
import java.util.NavigableMap;

/** A comparison as one HTML file that loads nothing. */
final class ComparisonPage {
    private static final String STYLE = """
            <style>
              body { padding: 0 1em; }
              h2 { font-size: 1.1em; margin: 2em 0 .5em; }
              tr > :nth-child(2) { text-align: right; }
              svg { width: 100%; font-size: 12px; }
              .theirs { fill: #c2571a; color: #c2571a; }
              .ours { fill: #1d5fa8; color: #1d5fa8; }
            </style>
            """;
    private static final int WIDTH = 700;
    private static final int HEIGHT = 160;
    private static final int MOST_LABELS = 10;

    private ComparisonPage() {}

    static String of(ComparisonTables tables) {
        StringBuilder page = new StringBuilder(Html.head("Discrepancies") + STYLE + "<section>\n")
                .append(Html.element("h1", tables.title()) + Html.element("p", tables.period()));
        tables.findings().forEach(line -> page.append(Html.element("p", line)));
        page.append(chart(tables.comparison().days()));
        for (ComparisonTables.Part part : tables.parts(Cause::inWords)) {
            page.append(Html.element("h2", part.title()) + "\n<table>\n<thead><tr>" + Html.cells("th", part.headings())
                    + "</tr></thead>\n");
            part.rows().forEach(row -> page.append("<tr>" + Html.cells("td", row) + "</tr>\n"));
            page.append("</table>\n");
        }
        return page.append("</section>\n</html>\n").toString();
    }

    private static String chart(NavigableMap<LocalDate, Sides> days) {
        long most = days.values().stream()
                .mapToLong(
                        day -> Math.max(day.theirs().impressions(), day.ours().impressions()))
                .reduce(1, Math::max);
        long count = ChronoUnit.DAYS.between(days.firstKey(), days.lastKey()) + 1;
        double step = Math.min(70, WIDTH / (double) count);
        StringBuilder svg = new StringBuilder(String.format(Locale.ROOT, """
                <h2>Impressions by day: <span class="theirs">■ the partner's</span> <span class="ours">■ ours</span></h2>
                <svg role="img" aria-label="Impressions by day, as in the table below" viewBox="0 -20 %d %d">
                <text y="-5">%,d</text><path stroke="#ccc" d="M0 0H%1$dM0 %dH%1$d"/>
                """, WIDTH, HEIGHT + 40, most, HEIGHT));
        days.forEach((day, sides) -> {
            long index = ChronoUnit.DAYS.between(days.firstKey(), day);
            double left = (double) index * step;
            svg.append(bar("theirs", left, step * 0.4, (double) sides.theirs().impressions() / (double) most))
                    .append(bar(
                            "ours",
                            left + step * 0.4,
                            step * 0.4,
                            (double) sides.ours().impressions() / (double) most));
            if (index % (1 + (count - 1) / MOST_LABELS) == 0) {
                svg.append(String.format(
                        Locale.ENGLISH, "<text x=\"%.1f\" y=\"%d\">%te %<tb</text>", left, HEIGHT + 15, day));
            }
        });
        return svg + "\n</svg>\n";
    }

    private static String bar(String side, double left, double width, double share) {
        return String.format(
                Locale.ROOT,
                "<rect class=\"%s\" x=\"%.1f\" y=\"%.1f\" width=\"%.1f\" height=\"%.1f\"/>",
                side,
                left,
                HEIGHT * (1 - share),
                width,
                HEIGHT * share);
    }
}
