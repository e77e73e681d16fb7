package io.bidlake.e2e;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assertions.assertAll;

import com.sun.net.httpserver.HttpServer;
import io.bidlake.local.Service;
import io.bidlake.schemas.Dataset;
import io.bidlake.schemas.registry.RegistryClient;
import io.bidlake.schemas.registry.RegistryException;
import io.bidlake.schemas.wire.WireFormat;
import io.bidlake.services.Deployment;
import io.bidlake.settings.Profile;
import io.bidlake.settings.TextFiles;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.avro.Schema;
import org.apache.iceberg.catalog.Namespace;
import org.apache.iceberg.catalog.SupportsNamespaces;
import org.apache.iceberg.exceptions.NotAuthorizedException;
import org.apache.iceberg.rest.auth.OAuth2Manager;
import org.apache.kafka.common.errors.TopicAuthorizationException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The commands, with the shipped profile and connectors, on services that ask for credentials. */
class SecuredSuite {
    private static final int RATE = 100;

    private static final Schema TAP =
            AvroMessages.schema("{'type':'record','name':'Tap','fields':[{'name':'fingers','type':'int'}]}");

    @Test
    void runsOnTheDocumentedPermissionsThroughOutagesAndRefusals(@TempDir Path folder) throws Exception {
        Stack.assumeTrino();
        try (Stack stack = new Stack("secured");
                SecuredServices services = new SecuredServices(stack, folder)) {
            services.start();
            Shell user = services.user();
            assertCheckTriesWhatConnectorsNeed(user, services.registry);
            apply(user, services);
            assertThatThrownBy(() -> services.produce("workers", "clicks", new byte[0]), "the authorizer is on")
                    .hasRootCauseInstanceOf(TopicAuthorizationException.class);

            // The later ones run even if an earlier one fails, since the stack takes minutes to start.
            assertAll(
                    () -> assertRecoversFromARefusalAndAnOutage(stack, services, user),
                    () -> useTheOtherCommands(user, services),
                    () -> assertCheckPassesAndShowsNoSecret(stack, services, user),
                    () -> assertRefusedWithOtherSecrets(
                            user, services.secrets("commands").keySet()),
                    () -> assertUnderstandsApicurio(services.registry.direct()),
                    () -> assertARefusalStopsTheJob(stack, services),
                    () -> assertThat(logs(stack)).doesNotContain(services.allSecrets()),
                    () -> assertThat(logs(stack)
                                    .lines()
                                    .filter(line ->
                                            line.matches(".*(Authorization(Exception| failed)|AUTHORIZATION_FAILED).*"))
                                    .limit(10))
                            .isEmpty());
        }
    }

    private static void assertRecoversFromARefusalAndAnOutage(Stack stack, SecuredServices services, Shell user)
            throws Exception {
        // The connectors meet the refusal at their first record.
        services.registry.barred.add("workers");
        Shell.Running traffic = user.startBidlake(
                "generate",
                "--json",
                "--rate=" + RATE,
                "--rates=config/example-rates.csv",
                "--requests=" + 3 * RATE * CatalogGateway.TOKEN_LIFETIME.toSeconds());
        try {
            Stack.eventually()
                    .untilAsserted(() -> assertThat(stack.<String>with(deployment -> deployment
                                    .connect()
                                    .connectors()
                                    .get("bid-requests")
                                    .failure()))
                            .contains("Refused by the schema registry", "HTTP 403"));
        } finally {
            services.registry.barred.clear();
        }
        services.startMonitor();
        GeneratedRun run = new GeneratedRun(stack, Map.of(), traffic.finish().json());
        Stack.eventually().atMost(Duration.ofMinutes(4)).untilAsserted(run::assertTablesMatchTotals);
        awaitRowsInTheMonitor(stack);

        services.gateway.stayAwayLongerThanAToken();
        services.gateway.forgetTokens();

        awaitRowsInTheMonitor(stack);
        // Its sink's token has expired for good, so this lands only after a restart.
        services.produce("commands", "bid-requests", "after the outage".getBytes(UTF_8));
        stack.awaitLines(
                "SELECT count(*) FROM " + Dataset.REJECTED_EVENTS.table(),
                Long.toString(run.totals()
                                .path("rows")
                                .path(Dataset.REJECTED_EVENTS.table())
                                .asLong()
                        + 1));
        user.bidlake("verify").ok();
    }

    private static void assertCheckPassesAndShowsNoSecret(Stack stack, SecuredServices services, Shell user) {
        String checked = user.bidlake("check").ok().out();
        assertThat(checked.lines().filter(line -> line.matches("\\w+ +OK .*"))).hasSize(7);
        assertThat(checked + stack.get(Service.CONNECT, "/connectors?expand=info"))
                .contains("${env:BIDLAKE_CATALOG_SECRET}")
                .doesNotContain(services.allSecrets());
    }

    @Test
    void aCommandsCatalogOutlivesAnOutageThatIcebergsOwnClientDoesNot() throws IOException {
        try (Stack stack = new Stack("tokens");
                CatalogGateway gateway = new CatalogGateway(
                        HttpServer.create(new InetSocketAddress("127.0.0.1", 0), 0),
                        stack.url(Service.CATALOG),
                        "a:b",
                        Duration.ofSeconds(6))) {
            stack.local(Map.of()).start(List.of(Service.CATALOG));
            stack.local(Map.of()).awaitReady(Service.CATALOG);
            gateway.grants.add(Json.parse("{}"));
            Profile profile = stack.profile()
                    .with("catalog.uri", gateway.uri())
                    .with("catalog.credential", "a:b")
                    .with("catalog.scope", CatalogGateway.SCOPE);
            try (Deployment ours = Deployment.of(profile);
                    Deployment icebergs =
                            Deployment.of(profile.with("catalog.rest.auth.type", OAuth2Manager.class.getName()))) {
                SupportsNamespaces recovering = (SupportsNamespaces) ours.catalog();
                SupportsNamespaces plain = (SupportsNamespaces) icebergs.catalog();
                recovering.createNamespace(Namespace.of("db"));

                gateway.stayAwayLongerThanAToken();

                assertThat(recovering.listNamespaces()).containsExactly(Namespace.of("db"));
                assertThatThrownBy(plain::listNamespaces, "Once Iceberg recovers by itself, CatalogSignIn can go")
                        .isInstanceOf(NotAuthorizedException.class);
            }
        }
    }

    private static void assertCheckTriesWhatConnectorsNeed(Shell user, SecuredRegistry registry) {
        registry.missingRoutes.add("/schemas/ids/.*/versions");
        assertThat(user.bidlake("check").out()).containsPattern("registry +FAILED .*/versions.*verify.subject");
        registry.missingRoutes.clear();
        assertThat(user.bidlake("check").out()).containsPattern("registry +OK");
    }

    private static void apply(Shell user, SecuredServices services) throws IOException {
        assertThat(user.bidlake("plan").ok().out())
                .contains("create Polaris catalog bidlake at s3://example-lake/bidlake");
        assertThat(services.gateway.catalogs).isEmpty();
        user.bidlake("apply").ok();
        services.startJob();
        assertThat(user.bidlake("apply").ok().out()).isEqualTo("Nothing to change.\n");
        assertThat(services.gateway.catalogs).containsExactly(Json.parse("""
                {"type": "INTERNAL", "name": "bidlake",
                 "properties": {"default-base-location": "s3://example-lake/bidlake", "polaris.config.drop-with-purge.enabled": "true"},
                 "storageConfigInfo": {"storageType": "S3", "allowedLocations": ["s3://example-lake/bidlake"],
                   "region": "us-east-1", "roleArn": "arn:aws:iam::111122223333:role/polaris"}}"""));
    }

    private static void assertUnderstandsApicurio(RegistryClient registry) {
        assertThatThrownBy(() -> registry.register(Dataset.CLICKS.subject(), TAP))
                .hasFieldOrPropertyWithValue("kind", RegistryException.Kind.INCOMPATIBLE);
        assertThatThrownBy(() -> registry.schema(UUID.randomUUID()))
                .hasFieldOrPropertyWithValue("kind", RegistryException.Kind.NOT_FOUND);
    }

    private static void awaitRowsInTheMonitor(Stack stack) {
        Stack.eventually()
                .atMost(Duration.ofMinutes(4))
                .untilAsserted(() ->
                        assertThat(stack.metrics()).containsPattern("table_rows\\{table=\"db.bid_requests\"} [1-9]"));
    }

    /** Those that need permissions which apply, generate and verify do not. */
    private static void useTheOtherCommands(Shell user, SecuredServices services) throws Exception {
        user.bidlake("settle").ok();
        user.bidlake("maintain").ok();
        user.bidlake("replay", "--reason", "MALFORMED").ok();
        services.produce("commands", "normalized.no_bids", new byte[] {'?'});
        Stack.eventually().until(() -> user.bidlake("dead-letters").ok().out().contains("1 dead letter."));
        user.bidlake("dead-letters", "--discard").ok();
    }

    private static void assertARefusalStopsTheJob(Stack stack, SecuredServices services) throws Exception {
        services.registry.barred.add("job");
        services.produce(
                "commands",
                "clicks",
                WireFormat.header(services.registry.direct().register("taps-value", TAP)));
        Stack.eventually().until(() -> stack.local(Map.of()).pid(Service.JOB).isEmpty());
        assertThat(TextFiles.read(stack.home().resolve("logs/job.log")))
                .containsPattern("(?s)The job failed.*Refused by the schema registry.*HTTP 403");
    }

    private static void assertRefusedWithOtherSecrets(Shell user, Set<String> variables) {
        Shell stranger = user;
        for (String variable : variables) {
            stranger = stranger.with(variable, "not-the-secret");
        }
        Shell.Result check = stranger.bidlake("check");
        System.out.println(check.out());
        assertThat(check.exitCode()).isOne();
        assertThat(check.out() + check.err())
                .containsPattern("kafka +FAILED .*Authentication failed")
                .containsPattern("registry +FAILED .*401")
                .containsPattern("catalog +FAILED .*Wrong credentials")
                .doesNotContain("not-the-secret", "\tat ");
    }

    private static String logs(Stack stack) throws IOException {
        try (Stream<Path> logs = Files.list(stack.home().resolve("logs"))) {
            return logs.map(TextFiles::read).collect(Collectors.joining());
        }
    }
}
