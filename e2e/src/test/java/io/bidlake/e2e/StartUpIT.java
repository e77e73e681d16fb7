package io.bidlake.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import io.bidlake.local.Service;
import io.bidlake.local.TrinoJdk;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;

/** What a newcomer sees when the start goes wrong. These stacks never get far, so each test has its own. */
@Order(1)
class StartUpIT {
    @AutoClose
    private final Stack stack = new Stack("start-up");

    @Test
    void aTakenPortIsOneSentenceAndNothingStarts() throws IOException {
        try (ServerSocket taken = new ServerSocket(stack.port(Service.CONNECT), 1, InetAddress.getLoopbackAddress())) {
            Shell.Result up =
                    stack.shell().with("BIDLAKE_TRINO_JAVA_HOME", "none").bidlake("up");

            assertThat(up.exitCode()).isOne();
            assertThat(up.err().lines())
                    .containsExactly(
                            TrinoJdk.HOW_TO_GET,
                            "Port " + taken.getLocalPort()
                                    + ", which the connect service needs, is taken; free it or set BIDLAKE_PORT_OFFSET.");
            assertThat(stack.processes()).isEmpty();
        }
    }

    @Test
    void aServiceThatDiesIsNamedWithItsLog() {
        Shell.Result up = stack.shell()
                .with("BIDLAKE_KAFKA_JAVA_OPTS", "-XX:+NoSuchOption")
                .bidlake("up");

        assertThat(up.exitCode()).isOne();
        assertThat(up.err())
                .endsWith("The kafka service stopped while starting; see "
                        + stack.home().resolve("logs/kafka.log") + ".\n");
        assertThat(stack.home().resolve("logs/kafka.log")).content().contains("NoSuchOption");
        assertThat(stack.processes()).isEmpty();
    }

    @Test
    void anInterruptedDemoLeavesNoProcess() {
        Shell.Running demo = stack.shell().startBidlake("demo");
        Stack.eventually().until(() -> stack.processes().size() >= 4);

        demo.process().destroy();

        assertThat(demo.finish().exitCode()).isNotZero();
        assertThat(stack.processes()).isEmpty();
    }

    @Test
    void aCommandOnAStoppedStackSaysHowToStartIt() {
        Shell.Result verify = stack.bidlake("verify");

        assertThat(verify.exitCode()).isOne();
        assertThat(verify.err()).isEqualTo("The catalog service is not running; run ./bidlake up.\n");
    }

    @Test
    void aHomeOfALaterFormatIsRefused() throws IOException {
        Files.writeString(Files.createDirectories(stack.home()).resolve("format"), "99\n");

        assertThat(stack.bidlake("up").err()).contains("has format 99 and this release reads format 1");
        assertThat(stack.processes()).isEmpty();
    }
}
