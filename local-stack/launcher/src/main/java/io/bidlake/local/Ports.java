package io.bidlake.local;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.util.Arrays;
import java.util.List;
import java.util.Random;

/** The stack's addresses. All are on loopback, and all move by one offset so that several stacks can coexist. */
public record Ports(int offset) {
    public static final String VARIABLE = "BIDLAKE_PORT_OFFSET";

    static final String HOST = "127.0.0.1";

    private static final int MAX_OFFSET = 50_000;

    public static Ports parse(String offset) {
        if (!offset.matches("\\d{1,5}") || Integer.parseInt(offset) > MAX_OFFSET) {
            throw new StackException(VARIABLE + " must be a number from 0 to " + MAX_OFFSET + ".");
        }
        return new Ports(Integer.parseInt(offset));
    }

    public int of(Service service) {
        return service.basePort() + offset;
    }

    int controller() {
        return of(Service.KAFKA) + 1;
    }

    /** Kafka's controller and the collector's metrics are each on the port after the service's own. */
    List<Integer> allOf(Service service) {
        return service == Service.KAFKA || service == Service.COLLECTOR
                ? List.of(of(service), of(service) + 1)
                : List.of(of(service));
    }

    public String url(Service service) {
        return (service == Service.KAFKA ? "" : "http://") + HOST + ":" + of(service);
    }

    /** Below the range from which the system gives ports to outgoing connections. */
    public static Ports anyFree() {
        return new Random()
                .ints(1_000, 2_000, 20_000)
                .mapToObj(Ports::new)
                .filter(Ports::areAllFree)
                .findFirst()
                .orElseThrow();
    }

    private boolean areAllFree() {
        return Arrays.stream(Service.values())
                .flatMap(service -> allOf(service).stream())
                .allMatch(Ports::isFree);
    }

    static boolean isFree(int port) {
        try (ServerSocket socket = new ServerSocket()) {
            socket.setReuseAddress(true);
            socket.bind(new InetSocketAddress(HOST, port));
            return true;
        } catch (IOException e) {
            return false;
        }
    }
}
