package io.bidlake.cli;

import picocli.CommandLine.Option;

/** For the commands that settle. */
final class AcceptOption {
    @Option(names = "--accept", description = "Go ahead with a correction of a large share of a day's spend.")
    private boolean accept;

    boolean isGiven() {
        return accept;
    }
}
