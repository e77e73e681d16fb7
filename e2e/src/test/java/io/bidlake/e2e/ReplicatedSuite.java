package io.bidlake.e2e;

import io.bidlake.local.Broker;
import io.bidlake.local.LocalStack;
import io.bidlake.local.Service;
import io.bidlake.local.ServicesApart;
import io.bidlake.schemas.Dataset;
import io.bidlake.schemas.RawTopic;
import java.io.IOException;
import java.nio.file.Files;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntSupplier;
import org.apache.kafka.clients.admin.TransactionState;
import org.junit.jupiter.api.Test;

/** Three brokers with replicated topics, of which one at a time is killed under steady traffic. */
class ReplicatedSuite {
    private record Victim(String role, IntSupplier node) {}

    private static List<Victim> victims(KafkaCluster kafka) {
        return List.of(
                new Victim("leader of a raw topic", () -> kafka.leaderOf(RawTopic.BID_REQUESTS.topic())),
                new Victim(
                        "coordinator of the job's open transaction",
                        () -> kafka.coordinatorOf(each -> each.transactionalId().startsWith("bidlake-enrich-")
                                && each.state() == TransactionState.ONGOING)),
                new Victim("leader of a normalized topic", () -> kafka.leaderOf(Dataset.IMPRESSIONS.topic())),
                // A sink's transactions are too short to be caught open.
                new Victim(
                        "coordinator of a sink's transactions",
                        () -> kafka.coordinatorOf(each -> each.transactionalId().startsWith("worker-txn-")
                                && each.state() == TransactionState.COMPLETE_COMMIT)));
    }

    @Test
    void nothingIsLostOrDoubledWhenLeadersAndCoordinatorsDie() throws IOException {
        Stack.assumeTrino();
        try (Stack stack = new Stack("replicated");
                KafkaCluster kafka = new KafkaCluster(stack)) {
            startWorker(stack, kafka);
            stack.shell()
                    .with("BIDLAKE_JOB_OPTIONS", "--bootstrap-servers=" + kafka.addresses())
                    .bidlake("up")
                    .ok();
            Faults faults = new Faults(stack, Long.getLong("seed", 1));
            try (SteadyTraffic traffic = SteadyTraffic.start(stack, 40)) {
                faults.awaitRecovery();
                kafka.awaitThreeReplicasInSync();
                for (Victim victim : victims(kafka)) {
                    faults.untilARandomMoment();
                    int node = victim.node().getAsInt();
                    Broker broker = kafka.broker(node);
                    broker.kill();
                    // While it is dead, so that the other two must have taken over.
                    Duration recovery = faults.awaitRecovery();
                    broker.start();
                    kafka.awaitThreeReplicasInSync();
                    System.out.println(
                            "FIGURE | " + victim.role() + " | broker " + node + " | " + recovery.toSeconds() + " s |");
                }
                System.out.println("FIGURE " + traffic.stopAndJudge().totals().path("topics"));
            }
        }
    }

    private static void startWorker(Stack stack, KafkaCluster kafka) throws IOException {
        LocalStack local = stack.local(Map.of());
        Map<String, String> variables = new HashMap<>(local.connectorVariables());
        variables.putAll(local.secretVariables());
        variables.putAll(Map.of(
                "AWS_ACCESS_KEY_ID", "bidlake",
                "AWS_SECRET_ACCESS_KEY", Files.readString(stack.home().resolve("secrets/s3")),
                "AWS_REGION", "us-east-1",
                "AWS_EC2_METADATA_DISABLED", "true"));
        new ServicesApart(Shell.ROOT, stack.home(), stack.ports(), variables)
                .start(Service.CONNECT, "connect.properties", """
                        bootstrap.servers=%s
                        config.storage.replication.factor=3
                        offset.storage.replication.factor=3
                        status.storage.replication.factor=3
                        """.formatted(kafka.addresses()));
    }
}
