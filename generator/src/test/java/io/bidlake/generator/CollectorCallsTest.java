package io.bidlake.generator;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.net.httpserver.HttpServer;
import io.bidlake.schemas.RawTopic;
import java.io.IOException;
import java.math.BigDecimal;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;

class CollectorCallsTest {
    @Test
    void aNoticeIsFiredUntilItIsTakenAndARefusalEndsTheRun() throws IOException {
        Queue<Integer> answers = new ConcurrentLinkedQueue<>(List.of(503, 302, 403));
        Draft click = Draft.of(RawTopic.CLICKS.schema()).set("click_id", "c").set("cost", new BigDecimal("100"));
        Message message =
                new Message(RawTopic.CLICKS, "r", click, false, 0, UnaryOperator.identity(), true, totals -> {});
        HttpServer collector = HttpServer.create(new InetSocketAddress("127.0.0.1", 0), 0);
        collector.createContext("/", exchange -> {
            exchange.sendResponseHeaders(answers.remove(), -1);
            exchange.close();
        });
        collector.start();
        try (CollectorCalls calls = new CollectorCalls((topic, fields) -> {
            assertThat(fields).hasToString("{click_id=c, cost=100}");
            return "http://127.0.0.1:" + collector.getAddress().getPort() + "/";
        })) {
            calls.fire(message);
            calls.flush();
            assertThat(answers).containsExactly(403);

            calls.fire(message);
            assertThatThrownBy(calls::flush).hasMessageContaining("refuses a notice");
        } finally {
            collector.stop(0);
        }
    }
}
