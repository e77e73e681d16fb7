package io.bidlake.local;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Writes each service's configuration, from the templates in this jar, and says how to start it. */
final class Launches {
    private static final Path OWN_JDK = Path.of(System.getProperty("java.home"));
    private static final Pattern PLACEHOLDER = Pattern.compile("\\{\\{([\\w.]+)}}");
    private static final List<String> COMMON = List.of(
            "-XX:+ExitOnOutOfMemoryError",
            "-Duser.timezone=UTC",
            "-Dfile.encoding=UTF-8",
            "-Djava.net.preferIPv4Stack=true",
            "-Djava.io.tmpdir=tmp");
    /** On two cores, the optimizing compilers of seven JVMs take longer than the start itself. */
    private static final String QUICK_COMPILER = "-XX:TieredStopAtLevel=1";

    /** Leaves the optimizing compiler to code that runs for every row. By default it spends minutes on what runs per commit. */
    private static final List<String> HOT_CODE_ONLY = List.of(
            "-XX:Tier4InvocationThreshold=100000",
            "-XX:Tier4MinInvocationThreshold=12000",
            "-XX:Tier4CompileThreshold=300000",
            "-XX:Tier4BackEdgeThreshold=400000");

    private static final List<String> LIGHT = List.of(
            "-XX:+UseSerialGC", QUICK_COMPILER, "-Xms32m", "-Xmx384m", "-Dorg.slf4j.simpleLogger.showDateTime=true");
    private static final List<String> SERVING = join(join(LIGHT, HOT_CODE_ONLY), List.of("-XX:TieredStopAtLevel=4"));
    private static final List<String> HEAVY = join(
            HOT_CODE_ONLY,
            List.of(
                    "-XX:+UseSerialGC",
                    "-Xms512m",
                    "-Xmn256m",
                    "-Xmx2g",
                    "-XX:+IgnoreUnrecognizedVMOptions",
                    "-XX:+UseTransparentHugePages",
                    "-XX:MetaspaceSize=256m",
                    "-Dlog4j2.configurationFile=log4j2.properties"));
    private static final List<String> FLINK_OPENS = Stream.of(
                    "lang",
                    "lang.reflect",
                    "net",
                    "io",
                    "nio",
                    "text",
                    "time",
                    "util",
                    "util.concurrent",
                    "util.concurrent.atomic",
                    "util.concurrent.locks")
            .map(name -> "--add-opens=java.base/java." + name + "=ALL-UNNAMED")
            .toList();

    private final Installation installation;
    private final Home home;
    private final Ports ports;
    private final Map<String, String> environment;

    Launches(Installation installation, Home home, Ports ports, Map<String, String> environment) {
        this.installation = installation;
        this.home = home;
        this.ports = ports;
        this.environment = environment;
    }

    Launch prepare(Service service) throws IOException {
        Path run = home.run(service);
        String data = Files.createDirectories(home.data(service)).toString();
        String port = Integer.toString(ports.of(service));
        return switch (service) {
            case KAFKA -> {
                render(service, "kafka.properties", "log4j2.properties");
                yield launch(
                        service,
                        "kafka",
                        List.of(
                                "-XX:+UseSerialGC",
                                QUICK_COMPILER,
                                "-Xms256m",
                                "-Xmx512m",
                                "-Dlog4j2.configurationFile=log4j2.properties"),
                        "kafka.Kafka",
                        "kafka.properties");
            }
            case REGISTRY -> launch(service, "registry", LIGHT, "io.bidlake.local.registry.RegistryServer", data, port);
            case CATALOG ->
                launch(
                        service,
                        "catalog",
                        SERVING,
                        "io.bidlake.local.catalog.CatalogServer",
                        data,
                        port,
                        ports.url(Service.S3));
            case S3 -> {
                Files.createDirectories(Path.of(data, "warehouse"));
                render(service, "s3.properties", "logback.xml");
                yield launch(
                        service,
                        "s3",

                        // Without the optimizing compiler, hashing the uploads is most of its work.
                        join(SERVING, List.of("-Dlogback.configurationFile=logback.xml")),
                        "org.gaul.s3proxy.Main",
                        "--properties",
                        "s3.properties");
            }
            case JOB -> {
                new JobSetup(installation, environment).keepIn(run);
                yield job(ports.of(Service.JOB), words("BIDLAKE_JOB_OPTIONS"));
            }
            case CONNECT -> connect(run);
            case TRINO -> trino(run);
            case API ->
                command(
                        service,
                        join(List.of("api", "--port", port), Options.withAbsolutePaths(words("BIDLAKE_API_OPTIONS"))));
            case MONITOR ->
                command(
                        service,
                        join(
                                List.of("monitor", "--port", port, "--", "--every=5m"),
                                words("BIDLAKE_MAINTAIN_OPTIONS")));
            case COLLECTOR -> collector(port, data);
        };
    }

    private Launch collector(String port, String spool) throws IOException {
        home.secret(Home.COLLECTOR_KEYS);
        return command(
                Service.COLLECTOR,
                join(List.of("collect", "--port", port, "--spool", spool), words("BIDLAKE_COLLECTOR_OPTIONS")));
    }

    /** A service that is one of our own commands. */
    private Launch command(Service service, List<String> arguments) throws IOException {
        List<String> own = switch (service) {
            case API -> join(SERVING, List.of("-Xmx1g"));
            // It has little code, and all of that is hot. Until that is optimized, a call costs several times as much.
            case COLLECTOR -> join(LIGHT, List.of("-XX:TieredStopAtLevel=4", "-Xmx256m"));
            // In a heap that starts small, a quarter of a round goes on collecting garbage.
            default -> join(LIGHT, List.of("-Xms384m", "-Xmx1g"));
        };
        return new Launch(
                OWN_JDK,
                options(service, join(own, List.of("-Dbidlake.root=" + installation.root()))),
                installation.place(installation.jars("cli"), home.run(service).resolve("lib")),
                "io.bidlake.cli.Bidlake",
                arguments);
    }

    /** With 0 for the port of its web UI, any free one is taken. */
    Launch job(int webPort, List<String> options) throws IOException {
        Path run = home.run(Service.JOB);
        render(Service.JOB, Map.of("job.port", Integer.toString(webPort)), "config.yaml", "log4j2.properties");
        List<String> arguments = new ArrayList<>(List.of(
                ".",
                Files.copy(installation.jobJar(), run.resolve("bidlake-job.jar"))
                        .toString(),
                "--bootstrap-servers",
                ports.url(Service.KAFKA),
                "--registry-url",
                ports.url(Service.REGISTRY),
                // A laptop may stay off for days after a crash.
                "--transaction-timeout",
                "7d"));
        JobFile.find(new JobSetup(installation, environment).folder())
                .forEach((kind, file) -> arguments.addAll(List.of(kind.flag(), file.toString())));
        arguments.addAll(Options.withAbsolutePaths(options));
        return launch(
                Service.JOB,
                "flink",
                join(HEAVY, FLINK_OPENS),
                "io.bidlake.local.flink.LocalFlink",
                arguments.toArray(String[]::new));
    }

    private Launch connect(Path run) throws IOException {
        installation.place(installation.jars("connect-smt"), run.resolve("plugins/bidlake"));
        installation.place(installation.jars("iceberg-sink"), run.resolve("plugins/iceberg"));
        Files.createDirectories(home.root().resolve("plugins"));
        render(Service.CONNECT, "connect.properties", "log4j2.properties");
        // The Iceberg sink finds the worker's settings by splitting this command line at spaces.
        return launch(
                Service.CONNECT,
                "kafka",
                HEAVY,
                "org.apache.kafka.connect.cli.ConnectDistributed",
                "connect.properties");
    }

    private Launch trino(Path run) throws IOException {
        installation.place(installation.jars("local-stack/trino-iceberg"), run.resolve("plugin/iceberg"));
        render(Service.TRINO, "trino.properties", "etc/catalog/iceberg.properties", "trino-log.properties");
        List<String> options = List.of(
                "-XX:+UseParallelGC",
                QUICK_COMPILER,
                "-XX:ReservedCodeCacheSize=240m",
                "-Xms512m",
                "-Xmn256m",
                "-Xmx2g",
                "-XX:MetaspaceSize=384m",
                "-Dconfig=trino.properties",
                "--add-modules=jdk.incubator.vector",
                "-Djdk.attach.allowAttachSelf=true",
                "-XX:+EnableDynamicAgentLoading",
                "--enable-native-access=ALL-UNNAMED",
                "--sun-misc-unsafe-memory-access=allow");
        Path jdk = TrinoJdk.find(environment).orElseThrow(() -> new StackException(TrinoJdk.HOW_TO_GET));
        return new Launch(
                jdk,
                options(Service.TRINO, options),
                classPath(Service.TRINO, "trino"),
                "io.bidlake.local.trino.TrinoMain",
                List.of());
    }

    private Launch launch(Service service, String module, List<String> options, String mainClass, String... arguments)
            throws IOException {
        return new Launch(
                OWN_JDK, options(service, options), classPath(service, module), mainClass, List.of(arguments));
    }

    /** The user's options come last, so that they win. */
    private List<String> options(Service service, List<String> own) {
        return join(join(COMMON, own), words("BIDLAKE_" + service.name() + "_JAVA_OPTS"));
    }

    private List<String> words(String variable) {
        return Options.in(environment, variable);
    }

    private List<Path> classPath(Service service, String module) throws IOException {
        return installation.place(
                installation.jars("local-stack/" + module), home.run(service).resolve("lib"));
    }

    private void render(Service service, String... templates) throws IOException {
        render(service, Map.of(), templates);
    }

    private void render(Service service, Map<String, String> overrides, String... templates) throws IOException {
        Map<String, String> values = new HashMap<>();
        for (Service each : Service.values()) {
            values.put(each.label() + ".port", Integer.toString(ports.of(each)));
        }
        values.put("controller.port", Integer.toString(ports.controller()));
        values.put("home", escaped(home.root().toString()));
        values.put("data", escaped(home.data(service).toString()));

        values.put("run", escaped(home.run(service).toString()));
        values.put("s3.secret", home.secret("s3"));
        values.put("parallelism", environment.getOrDefault("BIDLAKE_PARALLELISM", "1"));
        values.put("checkpoints", environment.getOrDefault("BIDLAKE_CHECKPOINT_INTERVAL", "2s"));
        values.putAll(overrides);
        for (String template : templates) {
            try (InputStream text =
                    requireNonNull(Launches.class.getResourceAsStream("/templates/" + template), template)) {
                Path file = home.run(service).resolve(template);
                Files.createDirectories(file.getParent());
                Files.writeString(
                        file,
                        PLACEHOLDER
                                .matcher(new String(text.readAllBytes(), UTF_8))
                                .replaceAll(
                                        found -> Matcher.quoteReplacement(requireNonNull(values.get(found.group(1))))));
            }
        }
    }

    /** In a form that both properties files and YAML's double quotes read back. */
    private static String escaped(String path) {
        return path.chars()
                .mapToObj(unit -> unit > '~' || unit == '\\' || unit == '"'
                        ? String.format("\\u%04x", unit)
                        : Character.toString(unit))
                .collect(Collectors.joining());
    }

    private static List<String> join(List<String> first, List<String> second) {
        return Stream.concat(first.stream(), second.stream()).toList();
    }
}
