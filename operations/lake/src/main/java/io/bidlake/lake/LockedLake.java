package io.bidlake.lake;

import io.bidlake.services.Backend;
import io.bidlake.services.CatchUp;
import io.bidlake.services.Deployment;
import io.bidlake.services.Failure;
import io.bidlake.services.Notes;
import io.bidlake.services.Problems;
import io.bidlake.services.Topics;
import io.bidlake.services.sql.Sql;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Function;
import org.apache.iceberg.catalog.Catalog;
import org.apache.kafka.clients.consumer.ConsumerGroupMetadata;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.consumer.RangeAssignor;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.InvalidProducerEpochException;
import org.apache.kafka.common.errors.ProducerFencedException;

/**
 * The right to rewrite the tables, which one command has at a time, on any number of machines. The holder is the member
 * of a consumer group that has a topic's only partition. It never polls again, so no rebalance ends until it leaves or
 * dies.
 *
 * <p>A holder that stalls looks dead, and may wake after another has taken over. So each holder also starts a new epoch
 * of one transactional producer, and asks the broker before each write whether its epoch is still the newest.
 */
public final class LockedLake implements AutoCloseable {
    private static final String GROUP = "bidlake-lake";

    private final Deployment deployment;
    private final Clock clock;
    private final Consumer<String> status;
    private final List<Runnable> closers = new ArrayList<>();
    private final Sql sql;
    private final Topics topics;
    private final KafkaProducer<byte[], byte[]> producer;

    /** Waits for its turn. */
    public LockedLake(Deployment deployment, Clock clock, Consumer<String> status) {
        this.deployment = deployment;
        this.clock = clock;
        this.status = status;
        try {
            sql = new Sql(deployment, this::checkHeld);
            closers.add(sql::close);
            topics = new Topics(deployment);
            closers.add(topics::close);
            awaitTurn();
            producer = deployment.newProducer(Map.of("transactional.id", "bidlake-settle", "compression.type", "lz4"));
            closers.add(0, () -> producer.close(Duration.ZERO));
            producer.initTransactions();
            status.accept("Reading the tables");
        } catch (RuntimeException e) {
            close();
            throw e;
        }
    }

    private void awaitTurn() {
        KafkaConsumer<byte[], byte[]> member = deployment.newConsumer(Map.of(
                "group.id", GROUP,
                "group.protocol", "classic",
                "partition.assignment.strategy", RangeAssignor.class.getName(),
                "enable.auto.commit", "false",
                "auto.offset.reset", "latest",
                "session.timeout.ms", "15000",
                "heartbeat.interval.ms", "1000",
                "max.poll.interval.ms", Long.toString(Duration.ofDays(1).toMillis())));
        closers.add(0, member::close);
        if (member.partitionsFor(Topics.SETTLEMENTS).isEmpty()) {
            throw new Failure("The topic " + Topics.SETTLEMENTS + " does not exist; run ./bidlake apply.");
        }
        member.subscribe(List.of(Topics.SETTLEMENTS));
        status.accept("Waiting for any other settlement or upkeep to end");
        while (member.assignment().isEmpty()) {
            deployment.require(Backend.KAFKA);
            member.poll(Duration.ofMillis(100));
        }
    }

    /** Does the work as a user asks for it: once what has been sent has landed, and until the metrics show the outcome. */
    public static List<String> afterCatchingUp(
            Deployment deployment, Consumer<String> status, Function<LockedLake, List<String>> work) {
        deployment.require(Backend.CATALOG, Backend.S3, Backend.TRINO);
        try (Topics topics = new Topics(deployment)) {
            CatchUp catchUp = new CatchUp(deployment, topics, CatchUp.PATIENCE, status);
            catchUp.awaitEverything();
            List<String> report = new ArrayList<>();
            try (LockedLake lake = new LockedLake(deployment, Clock.systemUTC(), status)) {
                report.addAll(work.apply(lake));
            }
            catchUp.awaitCommitted();
            report.addAll(catchUp.hindrances());
            return report;
        }
    }

    public Deployment deployment() {
        return deployment;
    }

    /** Calls {@link #checkHeld} before every statement that writes. */
    public Sql sql() {
        return sql;
    }

    public Catalog catalog() {
        return deployment.catalog();
    }

    /** One reader for all the work under the lock, which closes it. */
    public Topics topics() {
        return topics;
    }

    public CatchUp catchUp(Duration patience) {
        return new CatchUp(deployment, topics, patience, status);
    }

    /** Stores a note, unless another command has taken over. */
    public <T> void note(Notes.Key<T> key, T note) {
        checkHeld();
        new Notes(catalog()).set(key, note);
    }

    /** Tells the user what is being done. */
    public void status(String activity) {
        status.accept(activity);
    }

    public Instant now() {
        return clock.instant();
    }

    /** Writes all of the records or none. Throws if another command has taken over. */
    public void commit(List<ProducerRecord<byte[], byte[]>> records) {
        inTransaction(() -> {
            for (ProducerRecord<byte[], byte[]> record : records) {
                // If a send fails, so does the commit.
                var unused = producer.send(record);
            }
            producer.commitTransaction();
        });
    }

    /** Throws if another command has taken over. Call it before each write that does not go through this object. */
    @SuppressWarnings({"deprecation", "removal"
    }) // The member's own metadata would also fail when nobody has taken over.
    public void checkHeld() {
        // An empty transaction never reaches the broker. One with only an offset does, and leaves nothing in any topic.
        inTransaction(() -> {
            producer.sendOffsetsToTransaction(
                    Map.of(new TopicPartition(Topics.SETTLEMENTS, 0), new OffsetAndMetadata(0)),
                    new ConsumerGroupMetadata(GROUP));
            producer.abortTransaction();
        });
    }

    private void inTransaction(Runnable work) {
        try {
            producer.beginTransaction();
            work.run();
        } catch (KafkaException | IllegalStateException e) {
            for (Throwable cause = e; cause != null; cause = cause.getCause()) {
                if (cause instanceof ProducerFencedException || cause instanceof InvalidProducerEpochException) {
                    throw new Failure(
                            "Another command has taken over, because this one stalled. Nothing more was changed.", e);
                }
            }
            throw Problems.ofKafka(e);
        }
    }

    @Override
    public void close() {
        closers.forEach(Runnable::run);
    }
}
