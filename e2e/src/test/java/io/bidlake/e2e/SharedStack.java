package io.bidlake.e2e;

import io.bidlake.local.Home;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.extension.ParameterContext;
import org.junit.jupiter.api.extension.ParameterResolver;

/**
 * Gives tests the one stack that they share, which stops after the last test. For the {@code *IT} classes, a newcomer's
 * first command starts it from the release archive. The suites get an empty one, on which upkeep has less to do.
 */
final class SharedStack implements ParameterResolver {
    /** What the command that started a stack gave, by whether the stack is that of the suites. */
    private static final Map<Boolean, Shell.Result> STARTS = new HashMap<>();

    static Shell.Result demoResult() {
        return STARTS.get(false);
    }

    @Override
    public boolean supportsParameter(ParameterContext parameter, ExtensionContext context) {
        return parameter.getParameter().getType() == Stack.class;
    }

    @Override
    public Stack resolveParameter(ParameterContext parameter, ExtensionContext context) {
        boolean isSuite = context.getRequiredTestClass().getName().endsWith("Suite");
        Stack stack = context.getRoot()
                .getStore(ExtensionContext.Namespace.create(SharedStack.class))
                .computeIfAbsent(
                        isSuite,
                        unused -> isSuite
                                ? Stack.forLittleTraffic("shared by suites")
                                : new Stack("shared stack", unpackRelease()),
                        Stack.class);
        if (!STARTS.containsKey(isSuite)) {
            Runtime.getRuntime()
                    .addShutdownHook(new Thread(() -> stack.processes().forEach(ProcessHandle::destroyForcibly)));
            STARTS.put(isSuite, isSuite ? stack.bidlake("up") : stack.bidlake("demo", "--keep", "--requests", "5000"));
            if (!isSuite) {
                addRates(stack.shell().script().resolveSibling("config"));
            }
        }
        STARTS.get(isSuite).ok();
        return stack;
    }

    /** As a user does after the demo, while the job runs. */
    private static void addRates(Path config) {
        try {
            Files.copy(config.resolve("example-rates.csv"), config.resolve("rates.csv"));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Gives its script. */
    private static Path unpackRelease() {
        Path folder = Path.of("target", "unpacked release").toAbsolutePath();
        String name = "bidlake-" + System.getProperty("bidlake.version");
        try {
            Home.delete(folder);
            Files.createDirectories(folder);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        new Shell(Map.of())
                .run("tar", "-xzf", "release/target/" + name + ".tar.gz", "-C", folder)
                .ok();
        return folder.resolve(name).resolve("bidlake");
    }
}
