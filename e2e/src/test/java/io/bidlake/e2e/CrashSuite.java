package io.bidlake.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import io.bidlake.local.Service;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;

@Order(14)
class CrashSuite extends OnSharedStack {
    @Test
    void killsOfTheJobAndOfTheWorkerLoseAndDoubleNothing() {
        Stack.assumeTrino();
        Faults faults = new Faults(stack, 1);
        try (SteadyTraffic traffic = SteadyTraffic.start(stack, 100)) {
            faults.awaitRecovery();
            faults.abortedRows();
            faults.untilARandomMoment();
            faults.kill(Service.JOB);
            faults.untilARandomMoment();
            faults.kill(Service.CONNECT);

            assertThat(stack.bidlake("status").out())
                    .contains("The job service has died; see " + stack.home().resolve("logs/job.log"));
            stack.bidlake("up").ok();
            faults.awaitRecovery();

            traffic.stopAndJudge();
        }
    }
}
