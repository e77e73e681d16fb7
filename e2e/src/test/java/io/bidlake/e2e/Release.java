package io.bidlake.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** A released commit, as a checkout of its own. */
record Release(String commit) {
    private static final Path LIST = Shell.ROOT.resolve("e2e/src/test/resources/released-commits.txt");

    Release {
        assertThat(commit).as("a full hash in %s", LIST).matches("[0-9a-f]{40}");
    }

    /** Newest last. {@code -Dreleases=N} takes only the newest N. */
    static List<Release> all() throws IOException {
        List<Release> all = Files.readAllLines(LIST).stream()
                .filter(line -> !line.isBlank() && !line.startsWith("#"))
                .map(Release::new)
                .toList();
        return all.subList(all.size() - Integer.getInteger("releases", all.size()), all.size());
    }

    Path root() {
        return Shell.ROOT.resolve("e2e/target/releases").resolve(commit);
    }

    /** Its command, on the stack's home and ports. */
    Shell on(Stack stack) {
        return new Shell(root().resolve("bidlake"), stack.shell().variables());
    }

    List<Path> connectorFiles() throws IOException {
        try (Stream<Path> files = Files.list(root().resolve("connectors"))) {
            return files.filter(file -> file.toString().endsWith(".json"))
                    .sorted()
                    .toList();
        }
    }

    void build() throws IOException {
        if (!Files.isDirectory(root())) {
            unpack();
        }
        // The script runs Maven, without tests or archives, unless the checkout is built already.
        new Shell(root().resolve("bidlake"), Map.of()).bidlake("--version").ok();
    }

    private void unpack() throws IOException {
        Shell shell = new Shell(Map.of());
        Shell.Result found = shell.run("git", "cat-file", "-e", commit + "^{commit}");
        assertThat(found.exitCode())
                .withFailMessage(
                        "Git's history lacks the released commit %s. In a shallow clone, run: git fetch --unshallow%n%s",
                        commit, found.err())
                .isZero();
        // Moved into place last, so that an interrupted run leaves nothing to be reused.
        Path draft = Files.createTempDirectory(Files.createDirectories(root().getParent()), "draft");
        Path tar = draft.resolve("sources.tar");
        shell.run("git", "archive", "--output", tar, commit).ok();
        shell.run("tar", "-xmf", tar, "-C", draft).ok();
        Files.delete(tar);
        Files.move(draft, root());
    }

    @Override
    public String toString() {
        return commit.substring(0, 7);
    }
}
