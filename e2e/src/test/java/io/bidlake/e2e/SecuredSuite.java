package io.bidlake.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.bidlake.local.Service;
import io.bidlake.settings.TextFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The commands, with the shipped profile and connectors, on services that ask for credentials. */
class SecuredSuite {
    private static final int RATE = 100;

    @Test
    void appliesGeneratesAndVerifiesWhileTokensExpire(@TempDir Path folder) throws Exception {
        Stack.assumeTrino();
        try (Stack stack = new Stack("secured");
                SecuredServices services = new SecuredServices(stack, folder)) {
            services.start();
            Shell user = services.user();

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

            long renewals = services.gateway.renewals.get();
            JsonNode totals = user.bidlake(
                            "generate",
                            "--json",
                            "--rate=" + RATE,
                            "--rates=config/example-rates.csv",
                            "--requests=" + 2 * RATE * CatalogGateway.TOKEN_LIFETIME.toSeconds())
                    .json();
            user.bidlake("verify").ok();
            assertThat(services.gateway.renewals.get())
                    .as("each of ten connectors renews its token")
                    .isGreaterThan(renewals + 10);
            new GeneratedRun(stack, Map.of(), totals).assertTablesMatchTotals();

            String checked = user.bidlake("check").ok().out();
            assertThat(checked.lines().filter(line -> line.matches("\\w+ +OK .*")))
                    .hasSize(7);
            assertRefusedWithOtherSecrets(user, services.secrets.keySet());
            assertThat(checked + stack.get(Service.CONNECT, "/connectors?expand=info") + logs(stack))
                    .contains("${env:BIDLAKE_CATALOG_SECRET}")
                    .doesNotContain(services.secrets.values());
        }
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
