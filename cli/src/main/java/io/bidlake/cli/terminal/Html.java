package io.bidlake.cli.terminal;

import java.math.BigDecimal;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;

/** What the pages that commands write have in common. */
final class Html {
    private static final String HEAD = """
            <!doctype html>
            <html lang="en">
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <title/>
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

    private Html() {}

    static String head(String title) {
        return HEAD.replace("<title/>", element("title", title));
    }

    static String cells(String tag, List<?> values) {
        return values.stream().map(value -> element(tag, value)).collect(Collectors.joining());
    }

    static String element(String tag, Object value) {
        String text = value instanceof BigDecimal amount
                ? String.format(Locale.ROOT, "%,." + amount.scale() + "f", amount)
                : value instanceof Long count
                        ? String.format(Locale.ROOT, "%,d", count)
                        : TextTable.printable(value.toString());
        return "<" + tag + ">" + text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;") + "</" + tag
                + ">";
    }
}
