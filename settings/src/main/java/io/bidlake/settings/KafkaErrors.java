package io.bidlake.settings;

import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Plain words for the errors of Kafka's clients. It reads text, since the job's and the connectors' come from traces. */
public final class KafkaErrors {
    /** The words may quote the groups of the pattern, which starts at the name of an exception's class. */
    private record Meaning(Pattern thrown, String words) {
        Meaning(String thrown, String words) {
            this(Pattern.compile("(?s).*?org\\.apache\\.kafka\\.[a-z.]+\\.(?:" + thrown + ").*"), words);
        }
    }

    /** The first that fits counts. */
    private static final List<Meaning> MEANINGS = List.of(
            new Meaning(
                    "TimeoutException: Topic (\\S+) not present",
                    "Kafka did not find the topic $1 in time; check that the brokers are running, then run ./bidlake apply."),
            new Meaning(
                    "(?:Timeout|Disconnect|Network|BrokerNotAvailable)Exception",
                    "Kafka did not answer in time; check that the brokers are running, and that their addresses and"
                            + " security settings are right."),
            new Meaning(
                    "ConfigException: No resolvable bootstrap",
                    "No host in " + Profile.BOOTSTRAP_SERVERS + " can be found; check their names."),
            new Meaning(
                    "(?:ProducerFenced|InvalidProducerEpoch|InvalidTxnState|InvalidPidMapping)Exception|KafkaException: .*old epoch",
                    "Kafka has ended this writer's transaction, because it was open too long or because another job or"
                            + " command of the same name took over."),
            new Meaning(
                    "(?:CommitFailed|UnknownMemberId|IllegalGeneration)Exception",
                    "Kafka has given this reader's work to another, because it was silent for too long."),
            new Meaning(
                    "(?:NotLeaderOrFollower|LeaderNotAvailable|NotEnoughReplicas\\w*|CoordinatorNotAvailable|NotCoordinator"
                            + "|CoordinatorLoadInProgress)Exception",
                    "A Kafka broker that is needed is down or still starting; try again once all are running."),
            new Meaning("KafkaStorageException", "A Kafka broker cannot use its disk; check whether it is full."),
            new Meaning(
                    "UnknownTopic(?:OrPartition|Id)Exception",
                    "A Kafka topic that is needed does not exist; run ./bidlake apply."),
            new Meaning(
                    "OffsetOutOfRangeException",
                    "Kafka no longer has the records that were to be read next: their retention has passed, or their topic"
                            + " was cut short."),
            new Meaning(
                    "Record(?:Batch)?TooLargeException",
                    "A message is larger than Kafka takes; see the topic's max.message.bytes and the client's max.request.size."),
            new Meaning(
                    "SslAuthenticationException",
                    "The TLS handshake with Kafka failed; check that its certificate is trusted and names its host."),
            new Meaning(
                    "(?:SaslAuthentication|UnsupportedSaslMechanism|IllegalSaslState)Exception: (.*)",
                    "Kafka refused the sign-in ($1); check the user, the password and the mechanism."),
            new Meaning(
                    "\\w*AuthorizationException: (.*?)\\.?$",
                    "This user lacks one of the Kafka permissions that docs/deployment.md lists ($1)."));

    private KafkaErrors() {}

    /** Takes an exception as a trace prints it, with its class. Empty unless it is a known one of Kafka's. */
    public static Optional<String> explain(String thrown) {
        for (Meaning meaning : MEANINGS) {
            Matcher found = meaning.thrown().matcher(thrown);
            if (found.matches()) {
                return Optional.of(found.replaceFirst(meaning.words()));
            }
        }
        return Optional.empty();
    }
}
