package io.bidlake.cli;

import io.bidlake.cli.terminal.Interruption;
import io.bidlake.cli.terminal.Progress;
import io.bidlake.cli.terminal.TextTable;
import io.bidlake.collector.Links;
import io.bidlake.collector.NoticeKind;
import io.bidlake.generator.Generator;
import io.bidlake.generator.Rates;
import io.bidlake.generator.Totals;
import io.bidlake.generator.Traffic;
import io.bidlake.services.Deployment;
import io.bidlake.services.Failure;
import io.bidlake.services.Numerals;
import io.bidlake.services.Supervisor;
import io.bidlake.services.Topics;
import io.bidlake.settings.ExchangeRates;
import io.bidlake.settings.Profile;
import io.bidlake.settings.TextFiles;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(name = "generate", description = "Sends synthetic traffic, and prints its totals.")
final class GenerateCommand extends DeploymentCommand {
    @Mixin
    private Traffic traffic;

    @Option(
            names = "--bootstrap-servers",
            paramLabel = "HOSTS",
            defaultValue = "${env:KAFKA_BOOTSTRAP_SERVERS}",
            description = "Another Kafka. KAFKA_BOOTSTRAP_SERVERS.")
    private @Nullable String bootstrapServers;

    @Option(
            names = "--registry-url",
            paramLabel = "URL",
            defaultValue = "${env:SCHEMA_REGISTRY_URL}",
            description = "Another schema registry. SCHEMA_REGISTRY_URL.")
    private @Nullable String registryUrl;

    @Option(
            names = "--rates",
            paramLabel = "FILE",
            description = "Exchange rates for the totals' spend. Default: the job's.")
    private @Nullable Path ratesFile;

    @Option(
            names = "--collector",
            description =
                    "Fire the notices at the collector, as signed URLs. Requests and responses still go to Kafka.")
    private boolean collector;

    @Option(names = "--json", description = "Print all totals, price sums and campaigns too, as JSON.")
    private boolean json;

    @Override
    int run(Deployment deployment) throws IOException {
        Profile profile = deployment
                .profile()
                .with(Profile.BOOTSTRAP_SERVERS, bootstrapServers)
                .with(Profile.REGISTRY_URL, registryUrl);
        Generator generator = new Generator(traffic, profile, rates(deployment, ratesFile));
        if (collector) {
            Links links = Links.of(profile);
            generator.fireNoticesAt((topic, fields) -> links.to(NoticeKind.of(topic), fields));
            // The generator itself would wait ten minutes for it.
            links.checkReachable();
        }
        if (traffic.needsKafka()) {
            // The producer itself would wait ten minutes for a broker that is not there.
            try (Deployment target =
                    new Deployment(profile, bootstrapServers == null ? deployment.supervisor() : Supervisor.NONE)) {
                Topics.join(target.admin().describeCluster().clusterId());
            }
        }
        CompletableFuture<Void> printed = new CompletableFuture<>();
        try (Interruption unused = new Interruption(() -> {
            generator.stop();
            printed.orTimeout(10, TimeUnit.SECONDS)
                    .exceptionally(timeout -> null)
                    .join();
        })) {
            print(generate(generator));
        } finally {
            printed.complete(null);
        }
        return 0;
    }

    private static Rates rates(Deployment deployment, @Nullable Path chosen) {
        Optional<Path> file =
                Optional.ofNullable(chosen).or(() -> deployment.profile().file("job.rates"));
        try {
            return file.map(TextFiles::read).map(ExchangeRates::parse).orElse(ExchangeRates.NONE)::at;
        } catch (IllegalArgumentException e) {
            throw new Failure(file.orElseThrow() + ": " + e.getMessage(), e);
        }
    }

    static Totals generate(Generator generator) {
        try (Progress unused =
                new Progress(() -> "Sent " + Numerals.count(generator.requestsSent()) + " bid requests")) {
            return generator.run();
        }
    }

    private void print(Totals totals) {
        TextTable table = new TextTable("topic", "sent", "valid", "duplicate", "invalid");
        totals.topics()
                .forEach((topic, counts) ->
                        table.add(topic, counts.sent(), counts.accepted(), counts.duplicate(), counts.rejected()));
        System.out.println(json ? totals.toJson() : table + "\n\nSeed " + totals.seed() + ".");
    }
}
