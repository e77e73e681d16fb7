package io.bidlake.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;

/** A refused row and its retry. Without an order, so that it is the last on the shared stack, where it leaves one. */
class DeadLetterSuite extends OnSharedStack {
    @Test
    void aRefusedRowFailsVerifyAndLandsOnceWhenItIsRetried() throws IOException {
        Stack.assumeTrino();
        String landed = "SELECT request_id FROM db.no_bids WHERE request_id LIKE 'poison-%'";
        Path strict = editedCopy(
                "no-bids",
                "\"transforms.validate.required\"",
                "\"transforms.validate.ranges\": \"no_bid_reason:..100\", \"transforms.validate.required\"");
        stack.bidlake("apply", strict).ok();
        stack.produce("normalized.no_bids", "not Avro");
        stack.produce(
                "bid-responses", "{\"id\":\"poison-refused\",\"nbr\":500}", "{\"id\":\"poison-after\",\"nbr\":1}");
        stack.awaitLines(landed, "poison-after");

        assertThat(List.of(stack.bidlake("status"), stack.bidlake("verify"))).allSatisfy(result -> {
            assertThat(result.exitCode()).isOne();
            assertThat(result.out())
                    .contains("DEAD LETTERS: 2 in dead-letters.no-bids", "no_bid_reason is outside ..100");
        });

        stack.bidlake("apply").ok();
        assertThat(stack.bidlake("dead-letters", "--retry").ok().out()).contains("2 dead letters retried");
        stack.awaitLines(landed, "poison-after", "poison-refused");
        Stack.eventually().until(() -> stack.bidlake("dead-letters").ok().out().contains("1 dead letter."));
    }
}
