package io.bidlake.services;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ExecutionException;
import javax.net.ssl.SSLHandshakeException;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.errors.SaslAuthenticationException;
import org.apache.kafka.common.errors.SslAuthenticationException;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.errors.TopicAuthorizationException;
import org.apache.kafka.common.protocol.Errors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ProblemsTest {
    @Test
    void aBrokerThatIsSilentIsNamedAsSuch() throws IOException {
        try (ServerSocket silent = new ServerSocket(0, 50, InetAddress.getLoopbackAddress());
                Admin admin = Admin.create(Map.of(
                        "bootstrap.servers", "127.0.0.1:" + silent.getLocalPort(),
                        "default.api.timeout.ms", 200,
                        "request.timeout.ms", 200))) {
            assertThatThrownBy(() -> Topics.join(admin.listTopics().names()))
                    .hasMessage("Kafka did not answer in time; check that the brokers are running, and that their"
                            + " addresses and security settings are right.");
        }
    }

    @ParameterizedTest
    @CsvSource({
        "INVALID_PRODUCER_EPOCH, took over",
        "PRODUCER_FENCED, took over",
        "INVALID_TXN_STATE, open too long",
        "UNKNOWN_MEMBER_ID, silent for too long",
        "NETWORK_EXCEPTION, did not answer",
        "NOT_LEADER_OR_FOLLOWER, down or still starting",
        "NOT_ENOUGH_REPLICAS_AFTER_APPEND, down or still starting",
        "KAFKA_STORAGE_ERROR, its disk",
        "UNKNOWN_TOPIC_OR_PARTITION, ./bidlake apply",
        "OFFSET_OUT_OF_RANGE, retention",
        "MESSAGE_TOO_LARGE, max.message.bytes"
    })
    void kafkasErrorsAreToldByTheirCauseHoweverTheyAreWrapped(Errors error, String cause) {
        assertThat(Problems.describe(
                        new ExecutionException(new KafkaException("In an error state", error.exception()))))
                .isEqualTo(Problems.describe(error.exception()))
                .contains("Kafka", cause)
                .doesNotContain(error.message(), "Exception", "epoch");
    }

    @Test
    void whatKafkaKnowsOfTheCauseIsKept() {
        assertThat(Problems.describe(new TimeoutException("Topic clicks not present in metadata after 60000 ms.")))
                .startsWith("Kafka did not find the topic clicks in time;");
        assertThat(Problems.describe(new TopicAuthorizationException(Set.of("clicks"))))
                .contains("permissions", "[clicks]");
        assertThat(Problems.describe(new SaslAuthenticationException("Authentication failed: $1")))
                .startsWith("Kafka refused the sign-in (Authentication failed: $1);");
        assertThat(Problems.describe(new SslAuthenticationException("Failed", new SSLHandshakeException("Expired"))))
                .startsWith("The TLS handshake with Kafka failed;")
                .endsWith(" Expired");
    }

    @Test
    void otherProblemsKeepTheirWords() {
        assertThat(Problems.ofKafka(new IllegalStateException("Closed"))).hasMessage("Kafka: Closed");
        assertThat(Problems.describe(new java.util.concurrent.TimeoutException("Trino is slow")))
                .isEqualTo("Trino is slow");
        assertThat(Problems.describe(new Failure("Ours.", new TimeoutException())))
                .isEqualTo("Ours.");
    }
}
