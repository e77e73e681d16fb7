package io.bidlake.cli;

import static java.util.Objects.requireNonNull;

import io.bidlake.books.Statements;
import io.bidlake.cli.terminal.AuditReport;
import io.bidlake.cli.terminal.Interruption;
import io.bidlake.cli.terminal.Progress;
import io.bidlake.cli.terminal.ResultFormat;
import io.bidlake.cli.terminal.StatementFormat;
import io.bidlake.cli.terminal.TextTable;
import io.bidlake.generator.Generator;
import io.bidlake.generator.Rates;
import io.bidlake.generator.Totals;
import io.bidlake.generator.Traffic;
import io.bidlake.lake.settle.Settlement;
import io.bidlake.lake.verify.Verification;
import io.bidlake.local.LocalStack;
import io.bidlake.local.Service;
import io.bidlake.schemas.MessageCounts;
import io.bidlake.schemas.RawTopic;
import io.bidlake.services.CatchUp;
import io.bidlake.services.Deployment;
import io.bidlake.services.Numerals;
import io.bidlake.services.Topics;
import io.bidlake.settings.Party;
import io.bidlake.settings.PartyType;
import java.io.IOException;
import java.nio.file.Files;
import java.sql.SQLException;
import java.time.OffsetDateTime;
import java.time.YearMonth;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import org.apache.kafka.common.TopicPartition;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
        name = "demo",
        description =
                "Starts the stack, sends traffic, settles a late feed, proves that none was lost or doubled, drafts an invoice, and stops what it started.")
final class DemoCommand implements Callable<Integer> {
    @Option(names = "--requests", paramLabel = "N", description = "Bid requests to send. Default: ${DEFAULT-VALUE}.")
    private long requests = 20_000;

    @Option(
            names = "--seed",
            paramLabel = "S",
            description = "The same seed gives the same funnel. Default: ${DEFAULT-VALUE}.")
    private long seed = 1;

    @Option(names = "--keep", description = "Leave the stack running.")
    private boolean keep;

    @Override
    public Integer call() throws IOException, SQLException {
        LocalStack stack = LocalServices.stack();
        List<String> flags = new ArrayList<>(List.of(
                "--requests=" + requests,
                "--seed=" + seed,
                "--history=1d",
                "--waves=2",
                "--win-rate=0.4",
                "--click-rate=0.06",
                "--format=mixed"));
        if (stack.canRunTrino()) {
            flags.addAll(List.of("--lag=bid-responses=2h", "--repeat-rate=0.02", "--bot-rate=0.02"));
        }
        Traffic traffic = Traffic.of(flags.toArray(String[]::new));
        traffic.validate();
        try (Deployment deployment = LocalServices.deployment(stack)) {
            boolean keeping = false;
            try (Interruption unused = new Interruption(stack::abandon)) {
                try {
                    Progress.say("Starting the stack in " + stack.home().root());
                    new StackStart(stack, deployment).run(true, true);
                    keeping = keep;
                    return show(deployment, traffic);
                } finally {
                    finish(stack, keeping);
                }
            }
        }
    }

    private static int show(Deployment deployment, Traffic traffic) throws IOException, SQLException {
        Map<TopicPartition, Long> before;
        try (Topics topics = new Topics(deployment)) {
            before = topics.ends(RawTopic.names());
        }
        Progress.say("Sending " + Numerals.count(traffic.requests().orElseThrow())
                + " bid requests and their funnel, with duplicates and bad messages among them");
        Totals totals = GenerateCommand.generate(new Generator(traffic, deployment.profile(), Rates.ONLY_DOLLARS));
        Verification.Result result =
                Progress.of(status -> new Verification(deployment, CatchUp.PATIENCE, status).ofMessages(before));
        for (String topic : RawTopic.names()) {
            MessageCounts expected = requireNonNull(totals.topics().get(topic));
            MessageCounts found = result.audit().counts(topic);
            // Where more was sent than the generator knows of, another producer is at work.
            if (found.sent() <= expected.sent() && !found.equals(expected)) {
                result.problems().add("MISCOUNTED: the generator's totals for " + topic + " are " + expected);
            }
        }
        System.out.println();
        if (deployment.hasTrino()) {
            query(deployment, "The bids came late, so this is the stream's first guess", "billing");
            SettleCommand.withSums(deployment, lake -> new Settlement(lake).run(null, false, false));
            System.out.println();
            query(deployment, "And this is the bill, once it is settled", "billing");
        } else {
            TextTable funnel = new TextTable("table", "new rows");
            Arrays.stream(RawTopic.values())
                    .flatMap(topic -> topic.facts().stream())
                    .forEach(table -> funnel.add(table.table(), result.audit().rows(table)));
            System.out.println(funnel + "\n");
        }
        int status = AuditReport.print(result);
        if (status == 0 && deployment.hasTrino()) {
            showDraft(deployment);
        }
        return status;
    }

    /** Only a draft, since closing a month cannot be undone and the stack may be the user's own. */
    private static void showDraft(Deployment deployment) {
        YearMonth ofMostTraffic =
                YearMonth.from(OffsetDateTime.now(ZoneOffset.UTC).minusHours(12));
        Party advertiser = new Party(PartyType.ADVERTISER, "adv-shoes");
        System.out.println("\n" + StatementFormat.TABLE.text(Statements.of(deployment, ofMostTraffic, advertiser)));
        System.out.println("When the month has ended, close makes this an invoice; see docs/first-invoice.md.");
    }

    private static void query(Deployment deployment, String heading, String name) throws IOException, SQLException {
        String file = "sql/" + name + ".sql";
        System.out.println(heading + " (" + file + "):\n");
        SqlCommand.run(
                deployment, Files.readString(Deployment.installationRoot().resolve(file)), ResultFormat.TABLE);
        System.out.println();
    }

    private static void finish(LocalStack stack, boolean keeping) {
        if (keeping) {
            Progress.say("The stack is still up"
                    + (stack.canRunTrino() ? ", with its dashboard at " + stack.url(Service.API) : "")
                    + ". Stop it with ./bidlake down.");
            return;
        }
        try (Progress unused = new Progress(() -> "Stopping the services")) {
            stack.abandon();
        }
    }
}
