package io.bidlake.lake.maintain;

import io.bidlake.lake.LockedLake;
import io.bidlake.lake.maintain.Retention.Tier;
import io.bidlake.schemas.Dataset;
import io.bidlake.services.Numerals;
import io.bidlake.services.landing.Landings;
import io.bidlake.services.sql.Query;
import io.bidlake.services.sql.Sql;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.iceberg.Schema;

/** Clears the unmasked bytes of old rejects. Their rows stay. */
public final class OldPayloads {
    private OldPayloads() {}

    static List<String> clear(LockedLake lake, Retention retention) {
        Landings landings = Landings.stored(lake.catalog());
        List<String> report = new ArrayList<>();
        for (String table : landings.tables(Dataset.REJECTED_EVENTS)) {
            Schema columns = landings.load(table).schema();
            if (Stream.of("payload", "payload_expires", "detail", "currency")
                    .allMatch(column -> columns.findField(column) != null)) {
                long rows = lake.sql()
                        .execute(Query.file("retention/clear-payloads")
                                .with("table", Query.table(table))
                                .with("auctions_before", retention.cutoff(Tier.PAYLOADS))
                                .with("money_before", retention.cutoff(Tier.MONEY_PAYLOADS))
                                .with("all_auctions", retention.enforces(Tier.PAYLOADS))
                                .with("all_money", retention.enforces(Tier.MONEY_PAYLOADS))
                                .with("quarantine_before", retention.enforcedCutoff(Tier.QUARANTINE)));
                if (rows > 0) {
                    report.add("Cleared the payloads of " + Numerals.rows(rows) + " of " + table + ".");
                }
            }
        }
        return report;
    }

    /** If there are any that stay until the user asks. */
    public static Optional<String> ofEarlierReleases(Sql sql) {
        return sql
                .query(Query.of("SELECT 1 FROM :view WHERE payload_expires IS NULL AND payload IS NOT NULL LIMIT 1")
                        .with("view", Query.table(Dataset.REJECTED_EVENTS.view())))
                .stream()
                .findAny()
                .map(any -> "The quarantine has unmasked payloads from an earlier release. They stay until"
                        + " ./bidlake maintain --retention payloads,money_payloads clears them.");
    }
}
