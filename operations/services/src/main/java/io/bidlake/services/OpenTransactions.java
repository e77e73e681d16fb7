package io.bidlake.services;

import io.bidlake.schemas.Dataset;
import io.bidlake.schemas.RawTopic;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.ListTransactionsOptions;
import org.apache.kafka.clients.admin.TransactionListing;
import org.apache.kafka.clients.admin.TransactionState;
import org.apache.kafka.common.TopicPartition;

/** Kafka's open transactions. Readers of committed records see nothing of a partition from where one has begun. */
public final class OpenTransactions {
    /** A writer that is well commits far sooner. */
    public static final Duration STUCK = Duration.ofSeconds(30);

    private static final Pattern OF_A_JOB = Pattern.compile("(.+)-(?:auctions|billing)-\\d+-\\d+");

    private final Admin admin;

    /** One open transaction. */
    public record Open(String id, Duration age, Set<String> topics) {
        /** The name of its job, or else its own id. */
        String owner() {
            Matcher job = OF_A_JOB.matcher(id);
            return job.matches() ? job.group(1) : id;
        }

        public boolean isStuck() {
            return age.compareTo(STUCK) > 0;
        }
    }

    public OpenTransactions(Deployment deployment) {
        this.admin = deployment.admin();
    }

    /** One for each writer that holds up a raw or a normalized topic. */
    public List<String> problems() {
        Map<String, List<Open>> byOwner = all().stream()
                .filter(Open::isStuck)
                .filter(open -> open.topics().stream()
                        .anyMatch(topic -> RawTopic.names().contains(topic)
                                || Dataset.ofTopic(topic).isPresent()))
                .collect(Collectors.groupingBy(Open::owner, TreeMap::new, Collectors.toList()));
        return byOwner.entrySet().stream()
                .map(owner -> "TOPICS BLOCKED: " + owner.getKey() + " has had a transaction open for "
                        + owner.getValue().stream()
                                .mapToLong(open -> open.age().toSeconds())
                                .max()
                                .orElse(0)
                        + " s, which hides all later records of "
                        + owner.getValue().stream()
                                .flatMap(open -> open.topics().stream())
                                .collect(Collectors.toCollection(TreeSet::new))
                        + "; if it has died, run ./bidlake unblock " + owner.getKey() + ".")
                .toList();
    }

    /** Those of a job, or the one with that transactional id. */
    public List<Open> of(String owner) {
        return all().stream().filter(open -> open.owner().equals(owner)).toList();
    }

    /** Returns how many it has aborted. */
    public int abort(String owner) {
        List<String> ids = of(owner).stream().map(Open::id).toList();
        Topics.join(admin.fenceProducers(ids).all());
        return ids.size();
    }

    private List<Open> all() {
        List<String> ids = Topics.join(admin.listTransactions(
                                new ListTransactionsOptions().filterStates(List.of(TransactionState.ONGOING)))
                        .all())
                .stream()
                .map(TransactionListing::transactionalId)
                .toList();
        long now = System.currentTimeMillis();
        return Topics.join(admin.describeTransactions(ids).all()).entrySet().stream()
                .filter(each -> each.getValue().state() == TransactionState.ONGOING)
                .map(each -> new Open(
                        each.getKey(),
                        Duration.ofMillis(
                                now - each.getValue().transactionStartTimeMs().orElse(now)),
                        each.getValue().topicPartitions().stream()
                                .map(TopicPartition::topic)
                                .collect(Collectors.toSet())))
                .toList();
    }
}
