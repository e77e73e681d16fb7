package io.bidlake.e2e;

import io.bidlake.schemas.RawTopic;
import java.util.Map;
import org.apache.kafka.common.TopicPartition;

/** The generator, running until it is told to stop. */
record SteadyTraffic(Stack stack, Map<TopicPartition, Long> starts, Shell.Running generator) implements AutoCloseable {
    /** Without disorder: a parent that an outage holds back for longer than the wait is rightly not matched. */
    static SteadyTraffic start(Stack stack, int rate) {
        return new SteadyTraffic(
                stack,
                stack.ends(RawTopic.names()),
                stack.shell()
                        .startBidlake(
                                "generate",
                                "--json",
                                "--seed=9",
                                "--rate=" + rate,
                                "--disorder-rate=0",
                                "--win-rate=0.5",
                                "--click-rate=0.3",
                                "--conversion-rate=0.5"));
    }

    /** Stops it, and holds the tables against its totals and against {@code verify}. */
    GeneratedRun stopAndJudge() {
        generator.process().destroy();
        GeneratedRun run =
                new GeneratedRun(stack, starts, Json.parse(generator.finish().out()));
        stack.bidlake("verify").ok();
        run.assertTablesMatchTotals();
        return run;
    }

    @Override
    public void close() {
        generator.process().destroy();
    }
}
