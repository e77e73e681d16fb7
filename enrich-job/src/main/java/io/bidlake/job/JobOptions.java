package io.bidlake.job;

import static java.util.Objects.requireNonNullElseGet;

import io.bidlake.openrtb.rows.RowLayouts;
import io.bidlake.schemas.Dataset;
import io.bidlake.schemas.RawTopic;
import io.bidlake.settings.Durations;
import io.bidlake.settings.Profile;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** The job's command line. */
@Command(
        name = "bidlake-job.jar",
        sortOptions = false,
        showDefaultValues = true,
        description = "Turns raw OpenRTB topics into normalized ones.")
public final class JobOptions {
    private static final String DEFAULT_ATTRIBUTION_WINDOW = "24h";

    @Option(
            names = "--bootstrap-servers",
            paramLabel = "HOSTS",
            defaultValue = "${env:KAFKA_BOOTSTRAP_SERVERS}",
            description = "Kafka. Also KAFKA_BOOTSTRAP_SERVERS.")
    private @Nullable String bootstrapServers;

    @Option(
            names = "--registry-url",
            paramLabel = "URL",
            defaultValue = "${env:SCHEMA_REGISTRY_URL}",
            showDefaultValue = CommandLine.Help.Visibility.NEVER,
            description = "The schema registry. Also SCHEMA_REGISTRY_URL.")
    private @Nullable String registryUrl;

    @Option(
            names = "--profile",
            paramLabel = "FILE",
            description = "Properties with kafka.* and registry.* client settings, credentials among them.")
    private @Nullable Path profileFile;

    @Option(
            names = "--name",
            description =
                    "The consumer group, and the start of the transactional ids. Never share one between jobs. Default: the profile's job.name, else "
                            + Profile.DEFAULT_JOB_NAME + ".")
    private @Nullable String name;

    @Option(
            names = "--topic",
            paramLabel = "RAW=NAME",
            description = "Reads a raw topic under another name, such as clicks=ads.clicks.")
    private Map<String, String> topics = new HashMap<>();

    @Option(
            names = "--output-prefix",
            paramLabel = "PREFIX",
            description = "What the names of the output topics start with.")
    private String outputPrefix = Dataset.TOPIC_PREFIX;

    @Option(
            names = "--transaction-timeout",
            paramLabel = "DURATION",
            defaultValue = "15m",
            description =
                    "How long the job may be down after a crash. At most the broker's transaction.max.timeout.ms.")
    private Duration transactionTimeout = Duration.ZERO;

    @Option(
            names = "--horizon",
            paramLabel = "DURATION",
            defaultValue = "1h",
            description = "How long ids are remembered, and requests, bids and impressions for their children.")
    private Duration horizon = Duration.ZERO;

    @Option(
            names = "--join-wait",
            paramLabel = "DURATION",
            description =
                    "How long an impression waits for a request or bid that comes after it. A click waits 1 s longer, a conversion 2 s. Default: the profile's job.join-wait, else "
                            + Profile.DEFAULT_JOIN_WAIT + ".")
    private @Nullable Duration chosenJoinWait;

    @Option(
            names = "--attribution-window",
            paramLabel = "DURATION",
            description = "How long a click can earn a conversion. Default: the profile's job.attribution-window, else "
                    + DEFAULT_ATTRIBUTION_WINDOW + ".")
    private @Nullable Duration chosenAttributionWindow;

    @Option(
            names = "--max-lateness",
            paramLabel = "DURATION",
            defaultValue = "90d",
            description =
                    "How long after it happened an event may be received. A later one is rejected as TOO_LATE, unless it is backfill.")
    private Duration maxLateness = Duration.ZERO;

    @Option(names = "--bounded", description = "Stop at the topics' present end, after writing everything out.")
    private boolean bounded;

    @Option(
            names = "--accept-gaps",
            description =
                    "Go on where retention has deleted raw messages before they were read. Without it the job stops there. Also allows --start committed after a run that did not end, whose waiting events are then lost.")
    private boolean acceptGaps;

    @Option(
            names = "--rates",
            paramLabel = "FILE",
            description =
                    "Exchange rates. Until the file exists, only US dollars are priced. Default: the profile's job.rates.")
    private @Nullable String ratesFile;

    @Option(
            names = "--budgets",
            paramLabel = "FILE",
            description = "Daily budgets, as CSV. Default: the profile's job.budgets.")
    private @Nullable String budgetsFile;

    @Option(
            names = "--billing",
            paramLabel = "FILE",
            description =
                    "What may not be billed, and the default currency, as JSON. Default: the profile's job.billing.")
    private @Nullable String billingFile;

    @Option(
            names = "--columns",
            paramLabel = "FILE",
            description = "Further columns, as JSON. Default: the profile's job.columns.")
    private @Nullable String columnsFile;

    @Option(
            names = "--mappings",
            paramLabel = "FILE",
            description = "The shapes of raw topics that are not ours, as JSON. Default: the profile's job.mappings.")
    private @Nullable String mappingsFile;

    @Option(
            names = "--privacy",
            paramLabel = "FILE",
            description = "What counts as consent, as JSON. Default: the profile's job.privacy.")
    private @Nullable String privacyFile;

    @Option(
            names = "--rules",
            paramLabel = "FILE",
            description =
                    "Content rules. Default: the profile's job.rules. Every TaskManager reads these files, and again when they change.")
    private @Nullable String rulesFile;

    @Option(
            names = "--max-added-columns",
            paramLabel = "N",
            description = "How many columns newer raw schemas and --columns may add to each table.")
    private int maxAddedColumns = RowLayouts.DEFAULT_MAX_ADDED_COLUMNS;

    @Option(
            names = "--start",
            paramLabel = "WHERE",
            showDefaultValue = CommandLine.Help.Visibility.NEVER,
            description =
                    "earliest or committed: where to read from when the job has run before and has no state to restore. Without it, such a start is refused.")
    private JobSettings.Start start = JobSettings.Start.FIRST_RUN;

    @Option(names = "--help", usageHelp = true, description = "Shows this help.")
    private boolean help;

    /** Empty if help was asked for, and shown. */
    public static Optional<JobSettings> parse(String... args) {
        JobOptions options = new JobOptions();
        CommandLine command = new CommandLine(options)
                .setCaseInsensitiveEnumValuesAllowed(true)
                .setOverwrittenOptionsAllowed(true)
                .registerConverter(Duration.class, Durations::parse);
        command.parseArgs(args);
        if (options.help) {
            command.usage(System.out);
            return Optional.empty();
        }
        return Optional.of(options.settings());
    }

    private JobSettings settings() {
        Profile profile = (profileFile == null ? new Profile(Map.of()) : Profile.load(profileFile))
                .with(Profile.BOOTSTRAP_SERVERS, bootstrapServers)
                .with(Profile.REGISTRY_URL, registryUrl);
        if (profile.find(Profile.BOOTSTRAP_SERVERS).isEmpty()
                || profile.find(Profile.REGISTRY_URL).isEmpty()) {
            throw new IllegalArgumentException(
                    "The job needs --bootstrap-servers and --registry-url, or a --profile that sets them");
        }
        Duration joinWait = requireNonNullElseGet(chosenJoinWait, profile::joinWait);
        Duration attributionWindow = requireNonNullElseGet(
                chosenAttributionWindow,
                () -> Durations.parse(profile.find("job.attribution-window").orElse(DEFAULT_ATTRIBUTION_WINDOW)));
        if (horizon.compareTo(joinWait) <= 0 || attributionWindow.compareTo(joinWait) <= 0) {
            throw new IllegalArgumentException("--horizon and --attribution-window must be longer than --join-wait");
        }
        return new JobSettings(
                requireNonNullElseGet(name, profile::jobName),
                profile.kafka(),
                profile.registry(),
                new JobSettings.Input(rawTopics(), start, bounded, acceptGaps),
                new JobSettings.Output(outputPrefix, transactionTimeout, maxAddedColumns),
                new JobSettings.Windows(horizon, joinWait, attributionWindow, maxLateness),
                new JobSettings.UserFiles(
                        file(rulesFile, profile, "job.rules"),
                        file(ratesFile, profile, "job.rates"),
                        file(budgetsFile, profile, "job.budgets"),
                        file(billingFile, profile, "job.billing"),
                        file(columnsFile, profile, "job.columns"),
                        file(mappingsFile, profile, "job.mappings"),
                        file(privacyFile, profile, "job.privacy")));
    }

    private static @Nullable String file(@Nullable String chosen, Profile profile, String key) {
        return chosen != null ? chosen : profile.find(key).orElse(null);
    }

    private Map<String, RawTopic> rawTopics() {
        Map<String, RawTopic> kinds = new HashMap<>();
        Arrays.stream(RawTopic.values()).forEach(raw -> kinds.put(topics.getOrDefault(raw.topic(), raw.topic()), raw));
        if (!RawTopic.names().containsAll(topics.keySet()) || kinds.size() < RawTopic.values().length) {
            throw new IllegalArgumentException(
                    "--topic gives one of " + RawTopic.names() + " a name that no other has");
        }
        return kinds;
    }
}
