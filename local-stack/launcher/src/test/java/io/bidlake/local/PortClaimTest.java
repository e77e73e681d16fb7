package io.bidlake.local;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PortClaimTest {
    private static final List<Service> ALL = List.of(Service.values());

    private final int offset = Stream.generate(Ports::anyFree)
            .map(Ports::offset)
            .filter(free -> portsAt(free + 100).allMatch(Ports::isFree))
            .findFirst()
            .orElseThrow();

    @TempDir
    private Path folder;

    private static Stream<Integer> portsAt(int offset) {
        return ALL.stream().flatMap(service -> new Ports(offset).allOf(service).stream());
    }

    private LocalStack stack(String home, int offset) {
        return new LocalStack(
                Installation.at(folder),
                Map.of("BIDLAKE_HOME", folder.resolve(home).toString(), Ports.VARIABLE, Integer.toString(offset)));
    }

    private static ServerSocket listen(int port) throws IOException {
        return new ServerSocket(port, 1, InetAddress.getLoopbackAddress());
    }

    @Test
    void aStackThatIsStillStartingKeepsItsPortsFromAnotherButNotFromItsServices() throws IOException {
        LocalStack second = stack("second", offset + 100);
        try (PortClaim unused = stack("first", offset).claimPorts(ALL)) {
            assertThatThrownBy(() -> second.claimPorts(ALL))
                    .hasMessageStartingWith("Port " + (8181 + offset) + ", which the registry service needs, is taken");
            listen(8181 + offset).close();
        }

        second.claimPorts(ALL).close();
    }

    @Test
    void aPortInUseIsRefusedUnlessTheStacksOwnServiceRuns() throws Exception {
        LocalStack stack = stack("home", offset);
        ServiceProcess monitor = new ServiceProcess(stack.home(), Service.MONITOR);
        try (ServerSocket taken = listen(9404 + offset)) {
            assertThatThrownBy(() -> stack.claimPorts(ALL)).hasMessageContaining("the monitor service needs, is taken");

            Path classes = Path.of(Idle.class
                    .getProtectionDomain()
                    .getCodeSource()
                    .getLocation()
                    .toURI());
            Launch idle = new Launch(
                    Path.of(System.getProperty("java.home")),
                    List.of(),
                    List.of(classes),
                    Idle.class.getName(),
                    List.of());
            monitor.start(idle, Map.of(), taken.getLocalPort());

            stack.claimPorts(ALL).close();
        } finally {
            monitor.find().ifPresent(ProcessHandle::destroyForcibly);
        }
    }

    @Test
    void offsetsThatAreMultiplesOfAThousandShareNoPort() {
        assertThat(IntStream.rangeClosed(0, 50).boxed().flatMap(thousands -> portsAt(thousands * 1_000)))
                .doesNotHaveDuplicates();
    }

    /** Stands in for a service. */
    static final class Idle {
        private Idle() {}

        public static void main(String[] args) throws InterruptedException {
            Thread.currentThread().join();
        }
    }
}
