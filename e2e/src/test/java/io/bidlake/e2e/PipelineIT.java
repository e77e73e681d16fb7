package io.bidlake.e2e;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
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
    void demoEndsOnADraftOfAnInvoice() {
        Stack.assumeTrino();
        assertThat(SharedStack.demoResult().out())
                .containsSubsequence("Verified: every message", "Advertiser adv-shoes", "Media", "Total");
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
    void everyLinkInTheArchivesManualLeadsToAFile() throws IOException {
        List<Path> targets = new ArrayList<>();
        try (Stream<Path> files = Files.walk(stack.shell().script().getParent(), 2)) {
            for (Path page :
                    files.filter(file -> file.toString().endsWith(".md")).toList()) {
                Pattern.compile("]\\(([^):#]+)[)#]")
                        .matcher(Files.readString(page))
                        .results()
                        .forEach(link -> targets.add(page.resolveSibling(link.group(1))));
            }
        }
        assertThat(targets)
                .hasSizeGreaterThan(100)
                .allSatisfy(target -> assertThat(target).exists());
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
