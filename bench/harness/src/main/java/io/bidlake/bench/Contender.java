package io.bidlake.bench;

import java.io.IOException;

/** One way to get the input into a table. */
interface Contender {
    /** Starts its JVMs anew, measures one pass, and stops them. The name is free for a table and a consumer group. */
    Measurement run(Input input, String name) throws IOException;
}
