package io.bidlake.bench;

import io.bidlake.generator.Totals;
import io.bidlake.services.Failure;
import io.bidlake.services.Polling;
import io.bidlake.services.TableScans;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.iceberg.expressions.Expressions;

/** Holds what a run adds to a table of metrics against the generator's totals. */
final class MinuteSums {
    private static final Duration PATIENCE = Duration.ofMinutes(1);
    private static final List<String> COLUMNS = List.of("impressions", "clicks", "spend_usd");

    private final Rig rig;
    private final String table;
    private final Map<String, BigDecimal> before;

    MinuteSums(Rig rig, String table) {
        this.rig = rig;
        this.table = table;
        this.before = sums();
    }

    /** By campaign and column. */
    private Map<String, BigDecimal> sums() {
        Map<String, BigDecimal> sums = new HashMap<>();
        TableScans.forEachRow(
                rig.deployment().catalog(),
                table,
                Expressions.alwaysTrue(),
                Stream.concat(Stream.of("campaign_id"), COLUMNS.stream()).toList(),
                row -> COLUMNS.forEach(column -> sums.merge(
                        row.getField("campaign_id") + " " + column,
                        new BigDecimal(row.getField(column).toString()),
                        BigDecimal::add)));
        return sums;
    }

    void await(Map<String, Totals.Billing> campaigns) {
        if (!Polling.until(() -> wrong(campaigns).isEmpty(), PATIENCE)) {
            throw new Failure(table + " differs from the generator's totals: " + wrong(campaigns));
        }
    }

    /** To a ten-thousandth of a dollar, since Flink SQL rounds in its own way. */
    private List<String> wrong(Map<String, Totals.Billing> campaigns) {
        Map<String, BigDecimal> excess = sums();
        before.forEach((name, sum) -> excess.merge(name, sum.negate(), BigDecimal::add));
        campaigns.forEach((campaign, totals) -> Map.of(
                        "impressions",
                        BigDecimal.valueOf(totals.impressions()),
                        "clicks",
                        BigDecimal.valueOf(totals.clicks()),
                        "spend_usd",
                        totals.spend())
                .forEach((column, sum) -> excess.merge(campaign + " " + column, sum.negate(), BigDecimal::add)));
        return excess.entrySet().stream()
                .filter(sum -> Math.abs(sum.getValue().doubleValue()) > 1e-4)
                .map(sum -> sum.getKey() + " by " + sum.getValue())
                .toList();
    }
}
