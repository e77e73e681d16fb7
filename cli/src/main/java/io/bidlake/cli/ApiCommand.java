package io.bidlake.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.bidlake.api.Backends;
import io.bidlake.api.Documents;
import io.bidlake.api.MetricsApi;
import io.bidlake.api.http.Access;
import io.bidlake.books.Invoices;
import io.bidlake.books.Statements;
import io.bidlake.books.invoices.InvoiceFormat;
import io.bidlake.books.invoices.XeroAccounts;
import io.bidlake.cli.terminal.Progress;
import io.bidlake.cli.terminal.StatementFormat;
import io.bidlake.services.Deployment;
import io.bidlake.settings.Party;
import io.bidlake.watch.MetricsBacklog;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Path;
import java.time.YearMonth;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
        name = "api",
        description = "Keeps running: serves the metrics API and the dashboard. The local stack runs it.")
final class ApiCommand extends DeploymentCommand {
    @Option(names = "--port", description = "Default: ${DEFAULT-VALUE}.")
    private int port = 8090;

    @Option(
            names = "--host",
            description = "The address to listen on. Any but loopback takes --tokens. Default: ${DEFAULT-VALUE}.")
    private String host = "127.0.0.1";

    @Option(
            names = "--tokens",
            paramLabel = "FILE",
            description =
                    "Bearer tokens, one to a line. An advertiser's id after a token limits it to reading that advertiser's campaigns. A line such as 'publisher TOKEN ID' is a publisher's.")
    private @Nullable Path tokens;

    @Override
    int run(Deployment deployment) throws IOException, InterruptedException {
        Access access = tokens == null ? Access.OPEN : Access.read(tokens);
        Backends backends = new Backends(
                URI.create(deployment.profile().get("trino.url")),
                deployment::openTrino,
                deployment::newProducer,
                new MetricsBacklog(deployment)::age,
                deployment::catalog,
                costSecrecy(deployment),
                (kind, month, party) -> documents(deployment, kind, month, party));
        try (MetricsApi api = new MetricsApi(backends, access, host, port)) {
            Progress.say("Serving the API and the dashboard at http://" + host + ":" + api.port());
            Thread.currentThread().join();
        }
        return 0;
    }

    private static Map<String, Supplier<byte[]>> documents(
            Deployment deployment, Documents.Kind kind, YearMonth month, @Nullable Party party) {
        String format = kind.name().split("_", 2)[1];
        Map<String, Supplier<byte[]>> files = new LinkedHashMap<>();
        if (kind.name().startsWith("INVOICE")) {
            InvoiceFormat.valueOf(format)
                    .documents(Invoices.of(deployment, month, party), XeroAccounts.USUAL)
                    .forEach(document -> files.put(document.fileName(), document.bytes()));
        } else {
            String whose = party == null ? "s" : "-" + party.id().replaceAll("\\W+", "-");
            files.put(
                    "statement" + whose + "-" + month + "." + format.toLowerCase(Locale.ROOT),
                    () -> StatementFormat.valueOf(format)
                            .text(Statements.ofClosed(deployment, month, party))
                            .getBytes(UTF_8));
        }
        return files;
    }
}
