package io.bidlake.cli.terminal;

import io.bidlake.lake.settle.Provisional;
import java.util.Map;
import java.util.stream.Collectors;

/** What of the bill is not certain yet, for people. */
final class ProvisionalReport {
    private static final Map<String, String> ADVICE = Map.of(
            "unpriced", "What is unpriced has no price, or no rate in config/rates.csv or the profile's job.rates.\n",
            "stale_rate", "The rates file has stopped over a week before some events; renew it.\n",
            "held",
                    "Held events are of days whose facts are deleted, and may have been billed; ./bidlake release bills them.\n");

    private ProvisionalReport() {}

    static String of(String heading, Provisional provisional) {
        TextTable table = new TextTable(heading, "events", "spend, USD", "revenue, USD");
        provisional
                .doubts()
                .forEach(doubt ->
                        table.add(doubt.kind().replace('_', ' '), doubt.events(), doubt.spend(), doubt.revenue()));
        TextTable rejects = new TextTable("rejected, with a price", "events", "spend, USD", "unpriced");
        provisional
                .rejected()
                .forEach(some -> rejects.add(some.reason(), some.events(), some.spend(), some.unpriced()));
        return table + "\n\n" + (provisional.rejected().isEmpty() ? "" : rejects + "\n\n")
                + provisional.doubts().stream()
                        .filter(doubt -> doubt.events() > 0)
                        .map(doubt -> ADVICE.getOrDefault(doubt.kind(), ""))
                        .collect(Collectors.joining())
                + (provisional.settledUntil() == null
                        ? "Nothing is settled yet; upkeep does that, as does ./bidlake settle."
                        : "All that arrived before " + provisional.settledUntil() + " is settled.")
                + (provisional.settling() ? " A settlement is under way, or was interrupted." : "");
    }
}
