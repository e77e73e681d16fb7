package io.bidlake.e2e;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.JsonNode;
import io.bidlake.generator.Totals;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;

@Order(9)
class PipelineIT extends OnSharedStack {
    @Test
    void demoAccountsForDuplicatesAndBadMessages() {
        Matcher line = Pattern.compile("bid-requests +(\\d+) += +(\\d+) +\\+ +(\\d+) +\\+ +(\\d+) +0 +0")
                .matcher(SharedStack.demoResult().out());

        assertThat(line.find()).isTrue();
        List<Integer> counts = IntStream.rangeClosed(1, 4)
                .mapToObj(line::group)
                .map(Integer::parseInt)
                .toList();
        assertThat(counts).allMatch(count -> count > 0);
        assertThat(counts.get(1)).isEqualTo(5000);
        assertThat(counts.get(0)).isEqualTo(counts.get(1) + counts.get(2) + counts.get(3));
    }

    @Test
    void trinoHasTheGeneratorsCountsPriceSumsAndBilling() {
        Stack.assumeTrino();
        GeneratedRun run = GeneratedRun.of(
                stack,
                "--requests=8000",
                "--seed=7",
                "--rate=0",
                "--format=mixed",
                "--duplicate-rate=0.03",
                "--invalid-rate=0.03",
                "--disorder-rate=0.2",
                "--click-rate=0.3",
                "--conversion-rate=0.5");

        stack.bidlake("verify").ok();

        run.assertTablesMatchTotals();
    }

    @Test
    void downAndUpKeepEverythingAndRememberIds() {
        String request = "{\"id\":\"" + Stack.uniqueId("restart") + "\",\"imp\":[{\"id\":\"1\"}]}";
        stack.produce("bid-requests", request);
        Totals.Counts before = requestCounts(stack.bidlake("verify"));
        // Still on its way when the stack goes down.
        stack.bidlake("generate", "--requests=500", "--rate=0", "--duplicate-rate=0", "--invalid-rate=0")
                .ok();

        stack.bidlake("down").ok();
        assertThat(stack.processes()).isEmpty();
        assertThat(stack.bidlake("status").out()).contains("The stack is down");
        stack.bidlake("up").ok();
        stack.produce("bid-requests", request);

        assertThat(requestCounts(stack.bidlake("verify"))).isEqualTo(before.plus(new Totals.Counts(501, 500, 1, 0)));
    }

    private static Totals.Counts requestCounts(Shell.Result verify) {
        String line = verify.ok()
                .out()
                .lines()
                .filter(each -> each.startsWith("bid-requests"))
                .findFirst()
                .orElseThrow();
        long[] numbers = Pattern.compile("\\d+")
                .matcher(line)
                .results()
                .mapToLong(number -> Long.parseLong(number.group()))
                .toArray();
        return new Totals.Counts(numbers[0], numbers[1], numbers[2], numbers[3]);
    }

    @Test
    void statusListsEveryServiceAndApplyFindsNothingToDo() {
        JsonNode status = Json.parse(stack.bidlake("status", "--json").out());

        for (JsonNode service : status.path("services")) {
            if (Stack.hasTrino()
                    || !List.of("trino", "api").contains(service.path("name").asText())) {
                assertThat(service.path("state").asText()).isEqualTo("running");
                assertThat(stack.processes())
                        .extracting(ProcessHandle::pid)
                        .contains(service.path("pid").asLong());
            }
        }
        assertThat(status.path("services").findValuesAsText("name"))
                .contains("kafka", "registry", "catalog", "s3", "job", "connect", "trino", "api");
        assertThat(stack.bidlake("apply").ok().out()).isEqualTo("Nothing to change.\n");
    }

    @Test
    void servicesListenOnLoopbackOnly() throws IOException {
        assumeTrue(Files.exists(Path.of("/proc/net/tcp")), "This reads Linux's table of sockets.");
        Set<String> sockets = new HashSet<>();
        for (ProcessHandle process : stack.processes()) {
            for (File descriptor :
                    Path.of("/proc/" + process.pid() + "/fd").toFile().listFiles()) {
                try {
                    sockets.add(Files.readSymbolicLink(descriptor.toPath()).toString());
                } catch (NoSuchFileException e) {
                    // It was closed meanwhile.
                }
            }
        }

        List<String> listeningOn = Files.readAllLines(Path.of("/proc/net/tcp")).stream()
                .map(line -> line.strip().split(" +"))
                .filter(fields -> fields[3].equals("0A") && sockets.contains("socket:[" + fields[9] + "]"))
                .map(fields -> fields[1].split(":")[0])
                .toList();

        assertThat(listeningOn).hasSizeGreaterThanOrEqualTo(7).containsOnly("0100007F");
    }
}
