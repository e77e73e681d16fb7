package io.bidlake.cli.terminal;

import io.bidlake.lake.verify.Audit;
import io.bidlake.lake.verify.Verification;
import io.bidlake.schemas.MessageCounts;
import io.bidlake.schemas.RawTopic;
import java.util.List;

/** A verification's result, for people. */
public final class AuditReport {
    private AuditReport() {}

    /** Prints the outcome and gives the exit code. */
    public static int print(Verification.Result result) {
        System.out.println(table(result.audit()) + "\n");
        if (result.provisional() != null) {
            System.out.println(ProvisionalReport.of("in doubt", result.provisional()) + "\n");
        }
        if (!result.balances().isEmpty()) {
            TextTable books = new TextTable(
                    "closed, USD", "charged", "+", "adjusted", "+", "pending", "=", "facts", "+", "expired");
            result.balances()
                    .forEach(month -> books.add(
                            month.month(),
                            month.charged(),
                            "+",
                            month.adjusted(),
                            "+",
                            month.pending(),
                            month.holds() ? "=" : "≠",
                            month.facts(),
                            "+",
                            month.expired()));
            System.out.println(books + "\n");
        }
        result.remarks().forEach(TextTable::print);
        (result.problems().isEmpty() ? List.of(result.verdict()) : result.problems()).forEach(TextTable::print);
        return result.problems().isEmpty() ? 0 : 1;
    }

    private static TextTable table(Audit audit) {
        TextTable table =
                new TextTable("topic", "sent", "=", "accepted", "+", "duplicate", "+", "rejected", "lost", "doubled");
        for (String topic : RawTopic.names()) {
            MessageCounts counts = audit.counts(topic);
            String relation = counts.sent() == counts.accepted() + counts.duplicate() + counts.rejected() ? "=" : "≠";
            table.add(
                    topic,
                    counts.sent(),
                    relation,
                    counts.accepted(),
                    "+",
                    counts.duplicate(),
                    "+",
                    counts.rejected(),
                    audit.lost(topic),
                    audit.doubled(topic));
        }
        return table;
    }
}
