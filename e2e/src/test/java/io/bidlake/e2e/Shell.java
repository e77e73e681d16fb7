package io.bidlake.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** Runs commands as a user does: from the repository's root, with some variables set. */
record Shell(Path script, Map<String, String> variables) {
    static final Path ROOT = Path.of("..").toAbsolutePath().normalize();

    private static final Duration PATIENCE = Duration.ofMinutes(10);

    record Result(int exitCode, String out, String err) {
        Result ok() {
            assertThat(exitCode).as("exit code, after:%n%s%n%s", out, err).isZero();
            return this;
        }

        JsonNode json() {
            return Json.parse(ok().out);
        }
    }

    /** A command that is still running. */
    record Running(Process process, Path out, Path err) {
        Result finish() {
            return finish(PATIENCE);
        }

        Result finish(Duration patience) {
            try {
                if (!process.waitFor(patience.toSeconds(), TimeUnit.SECONDS)) {
                    process.destroy();
                    throw new AssertionError("The command hangs after: " + Files.readString(err));
                }
                Result result = new Result(process.exitValue(), Files.readString(out), Files.readString(err));
                Files.delete(out);
                Files.delete(err);
                return result;
            } catch (IOException | InterruptedException e) {
                throw new AssertionError(e);
            }
        }
    }

    Shell(Map<String, String> variables) {
        this(ROOT.resolve("bidlake"), variables);
    }

    static Optional<File> onPath(String program) {
        return Arrays.stream(System.getenv("PATH").split(File.pathSeparator))
                .map(folder -> new File(folder, program))
                .filter(File::canExecute)
                .findFirst();
    }

    Shell with(String name, String value) {
        Map<String, String> more = new HashMap<>(variables);
        more.put(name, value);
        return new Shell(script, more);
    }

    Result bidlake(Object... arguments) {
        return startBidlake(arguments).finish();
    }

    Running startBidlake(Object... arguments) {
        return start(Stream.concat(Stream.of(script), Arrays.stream(arguments)).toArray());
    }

    Result run(Object... command) {
        return start(command).finish();
    }

    Running start(Object... command) {
        try {
            Path out = Files.createTempFile(Path.of("target"), "out", null);
            Path err = Files.createTempFile(Path.of("target"), "err", null);
            ProcessBuilder builder = new ProcessBuilder(
                            Arrays.stream(command).map(Object::toString).toList())
                    .directory(ROOT.toFile())
                    .redirectOutput(out.toFile())
                    .redirectError(err.toFile());
            // Nothing in the developer's shell may point a test at another stack.
            builder.environment()
                    .keySet()
                    .removeIf(name ->
                            name.matches("BIDLAKE_(?!TRINO_JAVA_HOME).*|KAFKA_.*|SCHEMA_REGISTRY_.*|TOPIC_.*|AWS_.*"));
            builder.environment().put("AWS_EC2_METADATA_DISABLED", "true");
            builder.environment().putAll(variables);
            return new Running(builder.start(), out, err);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
