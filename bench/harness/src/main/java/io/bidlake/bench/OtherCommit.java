package io.bidlake.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.bidlake.cli.terminal.Progress;
import io.bidlake.services.Deployment;
import io.bidlake.services.Failure;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** Builds another commit of this repository, to be measured beside this checkout. */
final class OtherCommit {
    private OtherCommit() {}

    /** Gives its checkout, which is kept for the next time. */
    static Path build(String revision) throws IOException, InterruptedException {
        Path root = Deployment.installationRoot();
        String hash = run(root, "git", "rev-parse", "--verify", "--end-of-options", revision + "^{commit}");
        Path checkout = root.resolve("target").resolve("commit-" + hash);
        try (Progress unused = new Progress(() -> "Building " + revision)) {
            if (!Files.exists(checkout)) {
                run(root, "git", "clone", "--quiet", "--no-checkout", ".", checkout.toString());
            }
            run(checkout, "git", "checkout", "--quiet", "--detach", hash);
            run(checkout, checkout.resolve("bidlake").toString(), "--version");
        }
        return checkout;
    }

    private static String run(Path folder, String... command) throws IOException, InterruptedException {
        Process process = new ProcessBuilder(command)
                .directory(folder.toFile())
                .redirectErrorStream(true)
                .start();
        String output = new String(process.getInputStream().readAllBytes(), UTF_8).strip();
        if (process.waitFor() != 0) {
            throw new Failure("--against needs " + String.join(" ", command) + ", which said: " + output);
        }
        return output;
    }
}
