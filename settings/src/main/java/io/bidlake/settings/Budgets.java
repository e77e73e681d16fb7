package io.bidlake.settings;

import io.bidlake.settings.csv.SmallTable;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Each campaign's budget for a day in UTC. */
public final class Budgets {
    public static final Budgets NONE = new Budgets();

    private record Key(String campaign, @Nullable String advertiser) {}

    private final Map<Key, Double> dollars = new HashMap<>();

    private Budgets() {}

    public static Budgets parse(String csv) {
        Budgets budgets = new Budgets();
        SmallTable.read(
                csv,
                List.of("campaign_id", "daily_budget_usd"),
                List.of("advertiser_id"),
                other -> other.startsWith("note"),
                line -> {
                    Key key = new Key(line.text(0), line.isEmpty(2) ? null : line.text(2));
                    if (budgets.dollars.put(key, line.positiveNumber(1).doubleValue()) != null) {
                        throw new IllegalArgumentException(line.text(0) + (line.isEmpty(2) ? "" : " of " + line.text(2))
                                + " has a budget already");
                    }
                });
        return budgets;
    }

    /** From the advertiser's own line, or else from the one that names none. */
    public @Nullable Double of(String campaign, @Nullable String advertiser) {
        Double own = dollars.get(new Key(campaign, advertiser));
        return own != null ? own : dollars.get(new Key(campaign, null));
    }
}
