package io.bidlake.services.changes;

import io.bidlake.schemas.Dataset;
import io.bidlake.services.Notes;
import io.bidlake.services.TableScans;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BinaryOperator;
import org.apache.iceberg.catalog.Catalog;
import org.apache.iceberg.expressions.Expressions;

/** Before which times retention has deleted, or is about to. It logs each in the audit trail first. */
public final class CutOffs {
    private final Map<String, Instant> byTable = new HashMap<>();

    public CutOffs(Catalog catalog) {
        TableScans.forEachRow(
                catalog,
                Notes.TABLE,
                Expressions.equal("action", "CUT_OFF"),
                List.of("table_name", "period_start"),
                entry -> byTable.merge(
                        String.valueOf(entry.getField("table_name")),
                        ((OffsetDateTime) entry.getField("period_start")).toInstant(),
                        BinaryOperator.maxBy(Comparator.naturalOrder())));
    }

    public Instant of(Dataset dataset) {
        return byTable.getOrDefault(dataset.table(), Instant.EPOCH);
    }

    /** The time from which facts and metrics have been left alone. */
    public Instant completeSince() {
        return Collections.max(Arrays.stream(Dataset.values())
                .filter(dataset -> dataset != Dataset.REJECTED_EVENTS)
                .map(this::of)
                .toList());
    }
}
