package io.bidlake.cli.terminal;

import io.bidlake.lake.settle.Provisional;

/** What of the bill is not certain yet, for people. */
final class ProvisionalReport {
    private ProvisionalReport() {}

    static String of(String heading, Provisional provisional) {
        TextTable table = new TextTable(heading, "events", "spend, USD", "revenue, USD");
        provisional
                .doubts()
                .forEach(doubt ->
                        table.add(doubt.kind().replace('_', ' '), doubt.events(), doubt.spend(), doubt.revenue()));
        return table + "\n\n"
                + (provisional.settledUntil() == null
                        ? "Nothing is settled yet; upkeep does that, as does ./bidlake settle."
                        : "All that arrived before " + provisional.settledUntil() + " is settled.")
                + (provisional.settling() ? " A settlement is under way, or was interrupted." : "");
    }
}
