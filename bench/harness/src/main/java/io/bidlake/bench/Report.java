package io.bidlake.bench;

import com.fasterxml.jackson.core.JsonProcessingException;
import io.bidlake.cli.terminal.Progress;
import io.bidlake.cli.terminal.TextTable;
import io.bidlake.settings.PlainJson;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.StringJoiner;

/** The benchmark's named figures, and the tables behind them. */
final class Report {
    private final Map<String, BigDecimal> figures = new LinkedHashMap<>();
    private final StringJoiner tables = new StringJoiner("\n\n");

    void add(String name, double value, int places) {
        figures.put(name, rounded(value, places));
        Progress.say("Measured " + name + ": " + figures.get(name));
    }

    void add(TextTable table) {
        tables.add(table.toString());
        Progress.say(table.toString());
    }

    String toJson() throws JsonProcessingException {
        return PlainJson.MAPPER.writerWithDefaultPrettyPrinter().writeValueAsString(figures) + "\n";
    }

    String toText() {
        StringBuilder text = new StringBuilder(tables + "\n");
        figures.forEach((name, value) -> text.append("\n" + name + ": " + value));
        return text.toString();
    }

    static BigDecimal rounded(double value, int places) {
        return BigDecimal.valueOf(value).setScale(places, RoundingMode.HALF_EVEN);
    }
}
