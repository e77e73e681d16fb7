package io.bidlake.watch.notifications;

import static java.util.Objects.requireNonNullElse;

import io.bidlake.lake.AuditTrail;
import io.bidlake.lake.AuditTrail.Action;
import io.bidlake.services.Deployment;
import io.bidlake.services.Problems;
import io.bidlake.services.TableScans;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.apache.iceberg.Snapshot;
import org.apache.iceberg.catalog.Catalog;
import org.apache.iceberg.catalog.TableIdentifier;
import org.apache.iceberg.expressions.Expressions;

/** The failed verifications in the audit trail. They are read apart from the lanes, so that no alert waits for the catalog. */
public final class Verifications {
    static final List<String> TYPES = List.of(Action.VERIFICATION_FAILED.name(), Action.VERIFICATION_GAP.name());
    private static final TableIdentifier TRAIL = TableIdentifier.parse(AuditTrail.TABLE);

    private final Deployment deployment;
    private final Consumer<String> log;
    private volatile List<Notice> notices = List.of();
    private long snapshotRead;
    private boolean isFailing;

    public Verifications(Deployment deployment, Consumer<String> log) {
        this.deployment = deployment;
        this.log = log;
    }

    /** Oldest first. A day that fails again each hour is there once, with its first failure. */
    List<Notice> notices() {
        return notices;
    }

    public void refresh() {
        try {
            Catalog catalog = deployment.catalog();
            Snapshot snapshot =
                    catalog.tableExists(TRAIL) ? catalog.loadTable(TRAIL).currentSnapshot() : null;
            if (snapshot != null && snapshot.snapshotId() != snapshotRead) {
                notices = read(catalog);
                snapshotRead = snapshot.snapshotId();
            }
            isFailing = false;
        } catch (RuntimeException e) {
            if (!isFailing) {
                log.accept(Instant.now() + " Notices of verifications wait for " + TRAIL + ": " + Problems.describe(e));
            }
            isFailing = true;
        }
    }

    private static List<Notice> read(Catalog catalog) {
        List<Notice> all = new ArrayList<>();
        TableScans.forEachRow(
                catalog,
                AuditTrail.TABLE,
                Expressions.in("action", TYPES),
                List.of("action", "period_start", "detail", "logged_at"),
                entry -> all.add(Notice.ofVerification(
                        (String) entry.getField("action"),
                        ((OffsetDateTime) entry.getField("period_start")).toInstant(),
                        requireNonNullElse((String) entry.getField("detail"), ""),
                        ((OffsetDateTime) entry.getField("logged_at")).toInstant())));
        all.sort(Comparator.comparing(Notice::timestamp));
        Set<String> seen = new HashSet<>();
        all.removeIf(notice -> !seen.add(notice.id()));
        return all;
    }
}
