package io.bidlake.e2e;

import io.bidlake.local.Home;
import io.bidlake.local.Service;
import io.bidlake.local.ServicesApart;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** MinIO in place of a stack's own store, and its catalog over PostgreSQL. {@code .ci/real-store} installs them. */
final class RealStore implements AutoCloseable {
    static final Path TOOLS =
            Shell.ROOT.resolve(System.getenv().getOrDefault("BIDLAKE_TEST_REAL_STORE", "target/real-store"));

    private final Stack stack;
    private final Path database;
    private final List<Process> processes = new ArrayList<>();

    RealStore(Stack stack) throws IOException {
        Stack.assumeUnlessRequired(Files.exists(TOOLS.resolve("bin/minio")), "Run .ci/real-store first.");
        this.stack = stack;
        // PostgreSQL does not run as root, and another user may not reach the build's folder.
        this.database = Files.createTempDirectory("postgres");
        Files.setPosixFilePermissions(database, PosixFilePermissions.fromString("rwxrwxrwx"));
    }

    /** Once the stack has its home. */
    void start() throws IOException {
        String secret = Files.readString(stack.home().resolve("secrets/s3"));
        Path objects = stack.home().resolve("minio");
        Files.createDirectories(objects.resolve("warehouse"));
        processes.add(stack.shell()
                .with("MINIO_ROOT_USER", "bidlake")
                .with("MINIO_ROOT_PASSWORD", secret)
                .with("MINIO_BROWSER", "off")
                .with("MINIO_UPDATE", "off")
                .with("MINIO_PROMETHEUS_AUTH_TYPE", "public")
                .start(
                        TOOLS.resolve("bin/minio"),
                        "server",
                        "--address",
                        "127.0.0.1:" + stack.port(Service.S3),
                        "--certs-dir",
                        stack.home().resolve("certs"),
                        objects)
                .process());
        int port = stack.port(Service.CATALOG) + 1;
        postgres("initdb", "--auth=trust", "--username=bidlake", "--no-sync");
        postgres("pg_ctl", "start", "--log", database.resolve("log"), "-o", "-h 127.0.0.1 -k '' -p " + port);
        Map<String, String> variables = Map.of(
                "BIDLAKE_CATALOG_JAVA_OPTS",
                "-Dcatalog.database=jdbc:postgresql://127.0.0.1:" + port + "/postgres?user=bidlake",
                "AWS_ACCESS_KEY_ID",
                "bidlake",
                "AWS_SECRET_ACCESS_KEY",
                secret,
                "AWS_REGION",
                "us-east-1");
        new ServicesApart(Shell.ROOT, stack.home(), stack.ports(), variables)
                .start(Service.CATALOG, "", "", TOOLS.resolve("jars/postgresql.jar"));
        Stack.eventually().until(() -> curl("health/ready").exitCode() == 0);
    }

    private void postgres(String program, Object... arguments) {
        Stream<Object> user = System.getProperty("user.name").equals("root")
                ? Stream.of("runuser", "-u", "nobody", "--")
                : Stream.of();
        stack.shell()
                .run(Stream.of(
                                user,
                                Stream.of(TOOLS.resolve("bin/" + program), "-D", database.resolve("data")),
                                Stream.of(arguments))
                        .flatMap(part -> part)
                        .toArray())
                .ok();
    }

    private Shell.Result curl(String path) {
        return stack.shell().run("curl", "-fsS", stack.url(Service.S3) + "/minio/" + path);
    }

    /** How many MinIO has served, by their kind. */
    Map<String, Double> requests() {
        return Pattern.compile("minio_api_requests_total\\{name=\"(\\w+)\".*} (\\S+)")
                .matcher(curl("metrics/v3/api/requests").ok().out())
                .results()
                .collect(Collectors.toMap(
                        line -> line.group(1), line -> Double.valueOf(line.group(2)), Double::sum, TreeMap::new));
    }

    @Override
    public void close() throws IOException {
        processes.forEach(process -> process.destroyForcibly().onExit().join());
        if (Files.exists(database.resolve("data/postmaster.pid"))) {
            postgres("pg_ctl", "stop", "--mode=immediate");
        }
        Home.delete(database);
    }
}
