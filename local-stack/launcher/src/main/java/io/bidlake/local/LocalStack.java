package io.bidlake.local;

import static java.util.Objects.requireNonNull;

import io.bidlake.settings.Profile;
import java.io.IOException;
import java.net.URLEncoder;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.Collection;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.UUID;
import java.util.function.IntPredicate;

/** Starts, watches and stops the services of one home. */
public final class LocalStack {
    private static final Duration START_PATIENCE = Duration.ofMinutes(2);
    private static final Duration STOP_PATIENCE = Duration.ofSeconds(30);
    /** Each group stops once the one before it, which uses it, has. */
    private static final List<Set<Service>> STOP_ORDER = List.of(
            EnumSet.of(Service.JOB, Service.CONNECT, Service.TRINO, Service.API, Service.MONITOR, Service.COLLECTOR),
            EnumSet.of(Service.CATALOG, Service.S3, Service.REGISTRY, Service.KAFKA));

    /** How a service is. */
    public enum State {
        RUNNING,
        /** Its process exists, but it is starting or does not answer. */
        NOT_READY,
        STOPPED,
        /** It ended without being stopped. */
        DEAD
    }

    private final Installation installation;
    private final Home home;
    private final Ports ports;
    private final Map<String, String> environment;
    private final Launches launches;
    private final ServiceApi api;
    private final Map<Service, ServiceProcess> processes = new EnumMap<>(Service.class);
    private final Set<Service> started = EnumSet.noneOf(Service.class);
    private boolean abandoned;

    public LocalStack(Installation installation, Map<String, String> environment) {
        String chosenHome = environment.getOrDefault("BIDLAKE_HOME", "");
        this.home = new Home((chosenHome.isEmpty() ? installation.root().resolve(".bidlake") : Path.of(chosenHome))
                .toAbsolutePath()
                .normalize());
        this.environment = environment;
        this.installation = installation;
        Arrays.stream(Service.values()).forEach(service -> processes.put(service, new ServiceProcess(home, service)));
        this.ports = runningPorts().orElseGet(() -> Ports.parse(environment.getOrDefault(Ports.VARIABLE, "0")));
        this.launches = new Launches(installation, home, ports, environment);
        this.api = new ServiceApi(ports);
    }

    /** A stack keeps its ports until it is down, whatever the shell says meanwhile. */
    private Optional<Ports> runningPorts() {
        return Arrays.stream(Service.values())
                .filter(service -> process(service).find().isPresent())
                .flatMap(service -> process(service).port().map(port -> new Ports(port - service.basePort())).stream())
                .findFirst();
    }

    public Home home() {
        return home;
    }

    public String url(Service service) {
        return ports.url(service);
    }

    public boolean canRunTrino() {
        return pid(Service.TRINO).isPresent() || TrinoJdk.find(environment).isPresent();
    }

    /** The pseudonym key, as the worker has it. */
    public Map<String, String> secretVariables() throws IOException {
        return Map.of("BIDLAKE_PSEUDONYM_KEY", home.secret("pseudonym-key"));
    }

    /** What the worker's {@code env} config provider gives to connectors, apart from the pseudonym key. */
    public Map<String, String> connectorVariables() {
        return Map.of(
                "BIDLAKE_REGISTRY_URL",
                url(Service.REGISTRY),
                "BIDLAKE_CATALOG_URI",
                url(Service.CATALOG),
                "BIDLAKE_CATALOG_WAREHOUSE",
                "bidlake");
    }

    /** Where the services are, and what the job is told. */
    public Profile profile() {
        Map<String, String> settings = new TreeMap<>(Map.of(
                Profile.BOOTSTRAP_SERVERS,
                url(Service.KAFKA),
                Profile.REGISTRY_URL,
                url(Service.REGISTRY),
                "catalog.uri",
                url(Service.CATALOG),
                "connect.url",
                url(Service.CONNECT),
                "connect.config-topic",
                "connect-configs",
                "trino.url",
                url(Service.TRINO),
                "trino.jdbc.disableCompression",
                "true",
                "api.url",
                url(Service.API),
                "job.url",
                url(Service.JOB)));
        settings.put("collector.url", url(Service.COLLECTOR));
        settings.put("collector.keys", home.secretFile(Home.COLLECTOR_KEYS).toString());
        connectorVariables().forEach((name, value) -> settings.put("worker." + name, value));
        settings.putAll(new JobSetup(installation, environment)
                .settings(pid(Service.JOB).map(unused -> home.run(Service.JOB))));
        return new Profile(settings);
    }

    public List<String> jobOptions() {
        return new JobSetup(installation, environment).options(pid(Service.JOB).map(unused -> home.run(Service.JOB)));
    }

    public Optional<Long> pid(Service service) {
        return process(service).find().map(ProcessHandle::pid);
    }

    public State state(Service service) {
        if (pid(service).isEmpty()) {
            return process(service).hasDied() ? State.DEAD : State.STOPPED;
        }
        return api.isReady(service) ? State.RUNNING : State.NOT_READY;
    }

    /** Why the service has no process, in one sentence. */
    public Optional<String> outage(Service service) {
        if (pid(service).isPresent()) {
            return Optional.empty();
        }
        if (process(service).hasDied()) {
            return Optional.of("The " + service.label() + " service has died; see " + home.log(service)
                    + ", then run ./bidlake up.");
        }
        return Optional.of(
                service.needsTrino() && !canRunTrino()
                        ? TrinoJdk.HOW_TO_GET
                        : "The " + service.label() + " service is not running; run ./bidlake up.");
    }

    /** Claims the ports of those that are not running. Throws if one is taken. */
    public PortClaim claimPorts(Collection<Service> services) {
        try {
            PortClaim claim = new PortClaim(home);
            try {
                checkPorts(services, claim::add);
                return claim;
            } catch (RuntimeException e) {
                claim.close();
                throw e;
            }
        } catch (IOException e) {
            throw new StackException("Cannot prepare " + home.root() + ": " + e, e);
        }
    }

    private void checkPorts(Collection<Service> services, IntPredicate canHave) {
        for (Service service : services) {
            for (int port : pid(service).isPresent() ? List.<Integer>of() : ports.allOf(service)) {
                // A process that has just been killed lets go of its port last.
                if (!Waiting.until(() -> canHave.test(port), Duration.ofSeconds(3))) {
                    throw new StackException("Port " + port + ", which the " + service.label()
                            + " service needs, is taken; free it or set " + Ports.VARIABLE + ".");
                }
            }
        }
    }

    /** Starts those that are not running, without waiting for them. */
    public synchronized void start(Collection<Service> services) {
        try (FileChannel unused = home.lock()) {
            home.checkFormat();
            checkPorts(services, Ports::isFree);
            for (Service service : services) {
                if (!abandoned && pid(service).isEmpty()) {
                    start(service);
                    started.add(service);
                }
            }
        } catch (IOException e) {
            throw new StackException("Cannot prepare " + home.root() + ": " + e, e);
        }
    }

    private void start(Service service) throws IOException {
        Home.delete(home.run(service));
        Launch launch = launches.prepare(service);
        Map<String, String> variables = new HashMap<>(Map.of(
                "AWS_ACCESS_KEY_ID",
                "bidlake",
                "AWS_SECRET_ACCESS_KEY",
                home.secret("s3"),
                "AWS_REGION",
                "us-east-1",
                "AWS_EC2_METADATA_DISABLED",
                "true"));
        if (service == Service.CONNECT) {
            variables.putAll(connectorVariables());
            variables.putAll(secretVariables());
        }
        if (service == Service.COLLECTOR) {
            variables.remove("AWS_SECRET_ACCESS_KEY");
        }
        if (service == Service.MONITOR || service == Service.API || service == Service.COLLECTOR) {
            variables.putAll(Map.of(
                    "BIDLAKE_HOME",
                    home.root().toString(),
                    Ports.VARIABLE,
                    Integer.toString(ports.offset()),
                    "BIDLAKE_CONFIG",
                    new JobSetup(installation, environment).folder().toString()));
        }
        if (service == Service.KAFKA && !Files.exists(home.data(service).resolve("meta.properties"))) {
            formatKafka(launch);
        }
        process(service).start(launch, variables, ports.of(service));
    }

    private void formatKafka(Launch broker) throws IOException {
        String clusterId =
                "bidlake" + UUID.randomUUID().toString().replace("-", "").substring(0, 14) + "A";
        Launch format = new Launch(
                broker.javaHome(),
                List.of("-XX:TieredStopAtLevel=1", "-Dlog4j2.configurationFile=log4j2.properties"),
                broker.classPath(),
                "kafka.tools.StorageTool",
                List.of("format", "--config", "kafka.properties", "--cluster-id", clusterId));
        if (process(Service.KAFKA).spawn(format, Map.of()).onExit().join().exitValue() != 0) {
            throw new StackException("Kafka could not format its storage; see " + home.log(Service.KAFKA) + ".");
        }
    }

    /** The state of the stack's own job, which a run in the foreground takes up and hands back. */
    public JobState jobState() {
        return new JobState(home.data(Service.JOB));
    }

    /** The state of any other job that is run in the foreground. */
    public JobState jobState(String name) {
        return new JobState(home.data(Service.JOB)
                .resolveSibling("foreground-jobs")
                .resolve(
                        "job-" + URLEncoder.encode(name, StandardCharsets.UTF_8).replace('%', '~')));
    }

    /** Starts the job with these options, beside the stack's services and not as one of them. */
    public ForegroundJob foregroundJob(JobState state, List<String> options) throws IOException {
        Home scratch = new Home(Files.createTempDirectory(home.root().resolve("run"), "foreground-job"));
        return new ForegroundJob(
                scratch,
                state,
                new Launches(installation, scratch, ports, environment).job(0, options),
                options,
                home.log(Service.JOB).resolveSibling("foreground-job.log"));
    }

    public void awaitReady(Service service) {
        if (!Waiting.until(() -> pid(service).isEmpty() || api.isReady(service), START_PATIENCE)) {
            throw new StackException("The " + service.label() + " service is not ready after "
                    + START_PATIENCE.toSeconds() + " s; see " + home.log(service) + ".");
        }
        if (pid(service).isEmpty()) {
            throw new StackException(
                    "The " + service.label() + " service stopped while starting; " + Logs.pointTo(home.log(service)));
        }
    }

    /** Stops what this object started, and lets it start nothing more. */
    public synchronized void abandon() {
        abandoned = true;
        if (!started.isEmpty()) {
            stop(started);
        }
    }

    public synchronized void stop(Collection<Service> services) {
        if (!Files.isDirectory(home.root())) {
            return;
        }
        try (FileChannel unused = home.lock()) {
            for (Set<Service> group : STOP_ORDER) {
                List<Service> stopping =
                        group.stream().filter(services::contains).toList();
                stopping.forEach(this::askToStop);
                for (Service service : stopping) {
                    if (!process(service).awaitEnd(STOP_PATIENCE)) {
                        process(service).find().ifPresent(ProcessHandle::destroyForcibly);
                        process(service).awaitEnd(STOP_PATIENCE);
                    }
                    process(service).forget();
                }
            }
        } catch (IOException e) {
            throw new StackException("Cannot write to " + home.root() + ": " + e, e);
        }
    }

    private void askToStop(Service service) {
        process(service).find().ifPresent(process -> {
            if (service == Service.TRINO) {
                process.destroyForcibly(); // It holds no data, and its graceful stop takes minutes.
            } else if (service != Service.JOB || !api.stopJobWithSavepoint()) {
                process.destroy();
            }
        });
    }

    private ServiceProcess process(Service service) {
        return requireNonNull(processes.get(service));
    }
}
