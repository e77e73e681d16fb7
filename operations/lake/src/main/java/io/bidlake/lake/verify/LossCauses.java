package io.bidlake.lake.verify;

import io.bidlake.schemas.Dataset;
import io.bidlake.services.Deployment;
import io.bidlake.services.Topics;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;

/** Finds out where lost messages went missing, by looking for their rows in the normalized topics. */
final class LossCauses {
    private LossCauses() {}

    static List<String> of(Deployment deployment, Topics topics, Audit audit) {
        Set<String> reachedKafka = new TreeSet<>();
        Set<String> found = new HashSet<>();
        RowsInKafka rows = new RowsInKafka(deployment, topics, Dataset.TOPIC_PREFIX);
        for (Dataset dataset : audit.incomplete()) {
            rows.forEach(dataset, Instant.EPOCH, row -> {
                if (audit.lacks(row.origin())) {
                    reachedKafka.add(dataset.topic());
                    found.add(row.origin().partition() + "/" + row.origin().offset());
                }
            });
        }
        List<String> causes = new ArrayList<>();
        if (!found.isEmpty()) {
            causes.add(
                    "CAUSE: " + found.size() + " of the lost messages have their rows in " + reachedKafka
                            + ", so they were dead-lettered, skipped by the sink after its control topic was recreated, or deleted from the table.");
        }
        if (found.size() < audit.lost()) {
            causes.add(
                    "CAUSE: " + (audit.lost() - found.size())
                            + " of the lost messages have no rows in Kafka, though the job is past them: most likely its transaction expired while it was down.");
        }
        causes.add("./bidlake repair lands them; see docs/operations.md.");
        return causes;
    }
}
