package io.bidlake.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.bidlake.cli.terminal.Interruption;
import io.bidlake.cli.terminal.Progress;
import io.bidlake.cli.terminal.TextTable;
import io.bidlake.intake.send.Backfill;
import io.bidlake.intake.send.EventFiles;
import io.bidlake.intake.send.Feed;
import io.bidlake.intake.send.Shipment;
import io.bidlake.openrtb.privacy.Consents;
import io.bidlake.openrtb.rows.DeclaredColumns;
import io.bidlake.schemas.RawTopic;
import io.bidlake.schemas.registry.MemoryRegistry;
import io.bidlake.schemas.registry.SchemaRegistry;
import io.bidlake.services.Deployment;
import io.bidlake.services.Failure;
import io.bidlake.settings.Profile;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "send",
        description =
                "Sends your own events: JSON in any layout, Avro, Parquet, OpenRTB's protobuf, CSV or TSV, and web servers' logs; gzipped or not. Exits 1 if any is rejected.")
final class SendCommand extends DeploymentCommand {
    private static final int REJECTS_SHOWN = 100;

    @Parameters(
            index = "0",
            paramLabel = "TOPIC",
            description = "bid-requests, bid-responses, impressions, clicks, conversions or tracking-events.")
    private String topicName = "";

    @Parameters(
            index = "1..*",
            arity = "0..*",
            paramLabel = "FILE",
            description = "Files or folders; - or none for standard input.")
    private List<Path> paths = new ArrayList<>();

    @Option(
            names = "--dry-run",
            description = "Print the rows as JSON Lines, before joins and masking, and send nothing. Needs no stack.")
    private boolean dryRun;

    @Mixin
    private ReadingOptions reading = new ReadingOptions();

    @Option(
            names = "--columns",
            paramLabel = "FILE",
            description = "Further columns, to try with --dry-run. Default: the job's.")
    private @Nullable Path columnsFile;

    @Option(
            names = "--suggest-columns",
            description =
                    "Print the paths that have no column, as lines for columns.json, the most frequent first, and send nothing.")
    private boolean suggestsColumns;

    @Option(
            names = "--exchange",
            paramLabel = "NAME",
            description = "The exchange of the events that name none themselves.")
    private @Nullable String exchange;

    @Option(names = "--all-rejects", description = "List every reject, not just the first " + REJECTS_SHOWN + ".")
    private boolean allRejects;

    private Consents consents = Consents.byDefault();

    @Override
    int run(Deployment deployment) throws IOException {
        RawTopic topic = rawTopic(topicName);
        List<Path> files = EventFiles.expand(paths.isEmpty() ? List.of(Path.of("-")) : paths);
        consents = deployment
                .profile()
                .file("job.privacy")
                .map(file -> Feed.read(file, Consents::parse))
                .orElse(consents);
        Feed feed = feed(topic, deployment.profile());
        if (suggestsColumns) {
            Shipment survey = ship(
                    shipment(feed, new MemoryRegistry(), (payload, outcome, isDuplicate) -> {}, Progress::say), files);
            System.out.println("{\"" + DeclaredColumns.key(topic.facts().get(0)) + "\": [");
            survey.suggestedColumns().forEach(line -> System.out.println("  " + TextTable.printable(line)));
            System.out.println("]}");
            return survey.isFlawless() ? 0 : 1;
        }
        Shipment shipment;
        if (dryRun) {
            PrintStream rows = new PrintStream(new BufferedOutputStream(System.out, 1 << 16), false, UTF_8);
            shipment =
                    ship(shipment(feed, new MemoryRegistry(), Shipment.printing(rows::println), Progress::say), files);
            rows.flush();
        } else {
            shipment = send(deployment, feed, files);
        }
        (dryRun ? System.err : System.out).println(shipment.summary(!dryRun));
        return shipment.isFlawless() ? 0 : 1;
    }

    static RawTopic rawTopic(String name) {
        return RawTopic.named(name)
                .orElseThrow(() -> new Failure("The topic must be one of " + RawTopic.names() + "."));
    }

    private Feed feed(RawTopic topic, Profile profile) {
        DeclaredColumns columns = Optional.ofNullable(columnsFile)
                .or(() -> profile.file("job.columns"))
                .map(file -> Feed.read(file, DeclaredColumns::parse))
                .orElse(DeclaredColumns.NONE);
        return reading.feed(topic, reading.mapping(topic, profile), columns, suggestsColumns, exchange);
    }

    private Shipment send(Deployment deployment, Feed feed, List<Path> files) {
        try (Backfill kafka = new Backfill(deployment, Map.of())) {
            Shipment shipment = shipment(
                    feed,
                    deployment.registry(),
                    (payload, outcome, isDuplicate) ->
                            kafka.send(feed.topic(), payload, outcome, OptionalLong.empty(), exchange),
                    System.out::println);
            try (Interruption unused = new Interruption(() -> {
                Optional<String> reached = shipment.reached();
                boolean isSent = kafka.stop();
                System.err.println(TextTable.printable("Interrupted. "
                        + reached.map(where -> (isSent ? "All" : "Some") + " up to " + where
                                        + " was sent. Sending the same again bills nothing twice.")
                                .orElse("Nothing was sent.")));
            })) {
                ship(shipment, files);
                kafka.producer().flush();
            }
            return shipment;
        }
    }

    private Shipment shipment(
            Feed feed, SchemaRegistry registry, Shipment.Destination destination, Consumer<String> report) {
        return new Shipment(
                feed,
                consents,
                registry,
                destination,
                line -> report.accept(TextTable.printable(line)),
                allRejects ? Integer.MAX_VALUE : REJECTS_SHOWN);
    }

    private static Shipment ship(Shipment shipment, List<Path> files) {
        try (Progress unused = new Progress(shipment::progress)) {
            files.forEach(shipment::add);
        }
        return shipment;
    }
}
