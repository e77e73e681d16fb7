package io.bidlake.cli.terminal;

import io.bidlake.services.Problems;

/** Tries deliveries once each, and prints how each went. */
public final class Tries {
    private boolean hasFailed;

    public void make(String label, Runnable sending) {
        try {
            sending.run();
            TextTable.print("OK      " + label);
        } catch (RuntimeException e) {
            failed(label, e);
        }
    }

    public void failed(String label, RuntimeException problem) {
        TextTable.print("FAILED  " + label + ": " + Problems.describe(problem));
        hasFailed = true;
    }

    public int exitCode() {
        return hasFailed ? 1 : 0;
    }
}
