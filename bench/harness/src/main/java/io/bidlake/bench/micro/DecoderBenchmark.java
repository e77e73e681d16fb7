package io.bidlake.bench.micro;

import io.bidlake.openrtb.Outcome;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;

/** One bid request from its bytes to its encoded rows, with the shipped content rules. */
@State(Scope.Thread)
@SuppressWarnings("NullAway.Init") // JMH calls the set-up.
public class DecoderBenchmark {
    @Param({"avro", "json"})
    public String format;

    private Requests requests;
    private int next;

    @Setup
    public void generate() {
        requests = new Requests(format);
    }

    @Benchmark
    public Outcome normalize() {
        return requests.normalize(next++ % Requests.COUNT);
    }
}
