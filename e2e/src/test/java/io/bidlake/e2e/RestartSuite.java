package io.bidlake.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import io.bidlake.schemas.MessageCounts;
import java.util.function.IntToLongFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;

/** Last, with the crashes, because services that have just started are slow. */
@Order(15)
class RestartSuite extends OnSharedStack {
    @Test
    void downAndUpKeepEverythingAndRememberIds() {
        String id = Stack.uniqueId("restart");
        String request = "{\"id\":\"" + id + "\",\"imp\":[{\"id\":\"1\"}]}";
        stack.produce("bid-requests", request);
        // Still on its way when the stack goes down.
        GeneratedRun run = GeneratedRun.of(
                stack,
                "--requests=8000",
                "--seed=7",
                "--rate=0",
                "--format=mixed",
                "--duplicate-rate=0.03",
                "--invalid-rate=0.03",
                "--disorder-rate=0.2",
                "--click-rate=0.3",
                "--conversion-rate=0.5");

        stack.bidlake("down").ok();
        assertThat(stack.processes()).isEmpty();
        assertThat(stack.bidlake("status").out()).contains("The stack is down");
        stack.bidlake("up").ok();

        MessageCounts before = verifiedRequests();
        if (Stack.hasTrino()) {
            run.assertTablesMatchTotals();
        }
        stack.produce("bid-requests", request);
        assertThat(verifiedRequests()).isEqualTo(before.plus(new MessageCounts(1, 0, 1, 0)));
    }

    /** From {@code verify}, which needs no Trino. */
    private MessageCounts verifiedRequests() {
        String report = stack.bidlake("verify").ok().out();
        Matcher line = Pattern.compile("bid-requests +(\\d+) += +(\\d+) +\\+ +(\\d+) +\\+ +(\\d+)")
                .matcher(report);
        assertThat(line.find()).as(report).isTrue();
        IntToLongFunction number = group -> Long.parseLong(line.group(group));
        return new MessageCounts(
                number.applyAsLong(1), number.applyAsLong(2), number.applyAsLong(3), number.applyAsLong(4));
    }
}
