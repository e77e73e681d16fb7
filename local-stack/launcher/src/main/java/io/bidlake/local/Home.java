package io.bidlake.local;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.FileAttribute;
import java.nio.file.attribute.PosixFilePermissions;
import java.security.SecureRandom;
import java.util.Comparator;
import java.util.HexFormat;
import java.util.stream.Stream;

/**
 * The folder that holds one stack: {@code data/} and {@code secrets/} last, {@code run/} is written anew at each start
 * of a service, and {@code logs/} is for people.
 */
public record Home(Path root) {
    static final String COLLECTOR_KEYS = "collector-keys";

    private static final String FORMAT = "1";
    private static final int SECRET_BYTES = 32;

    public Path log(Service service) {
        return root.resolve("logs").resolve(service.label() + ".log");
    }

    public Path data(Service service) {
        return root.resolve("data").resolve(service.label());
    }

    public Path run(Service service) {
        return root.resolve("run").resolve(service.label());
    }

    /** Creates the folder if need be, and keeps other commands from starting or stopping services until closed. */
    FileChannel lock() throws IOException {
        return lock("lock");
    }

    FileChannel lock(String name) throws IOException {
        if (!Files.isDirectory(root)) {
            Files.createDirectories(root.getParent());
            // Kafka's data is personal data, unmasked.
            Files.createDirectories(root, permissions("rwx------"));
        }
        FileChannel lock = FileChannel.open(root.resolve(name), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
        lock.lock();
        return lock;
    }

    void checkFormat() throws IOException {
        Path file = root.resolve("format");
        if (!Files.exists(file)) {
            Files.writeString(file, FORMAT + "\n");
        }
        String format = Files.readString(file).strip();
        if (!format.equals(FORMAT)) {
            throw new StackException(root + " has format " + format + " and this release reads format " + FORMAT
                    + "; use a newer release or another BIDLAKE_HOME.");
        }
    }

    Path secretFile(String name) {
        return root.resolve("secrets").resolve(name);
    }

    /** A random secret, made at its first use and readable by the owner alone. */
    String secret(String name) throws IOException {
        Path file = secretFile(name);
        if (!Files.exists(file)) {
            byte[] secret = new byte[SECRET_BYTES];
            new SecureRandom().nextBytes(secret);
            Path draft = Files.createTempFile(
                    Files.createDirectories(file.getParent(), permissions("rwx------")),
                    name,
                    null,
                    permissions("rw-------"));
            Files.move(
                    Files.writeString(draft, HexFormat.of().formatHex(secret)), file, StandardCopyOption.ATOMIC_MOVE);
        }
        return Files.readString(file).strip();
    }

    public static void delete(Path folder) throws IOException {
        if (Files.exists(folder)) {
            try (Stream<Path> files = Files.walk(folder)) {
                for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
                    Files.delete(file);
                }
            }
        }
    }

    private static FileAttribute<?> permissions(String permissions) {
        return PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString(permissions));
    }
}
