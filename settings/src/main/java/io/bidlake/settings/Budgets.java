package io.bidlake.settings;

import io.bidlake.settings.csv.SmallTable;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Each campaign's budget for a day in UTC. */
public record Budgets(Map<String, Double> dollars) {
    public static final Budgets NONE = new Budgets(Map.of());

    public static Budgets parse(String csv) {
        Map<String, Double> dollars = new HashMap<>();
        SmallTable.read(csv, List.of("campaign_id", "daily_budget_usd"), line -> {
            if (dollars.put(line.text(0), line.positiveNumber(1).doubleValue()) != null) {
                throw new IllegalArgumentException(line.text(0) + " has a budget already");
            }
        });
        return new Budgets(dollars);
    }
}
