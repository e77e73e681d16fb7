package io.bidlake.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.bidlake.services.Failure;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.StandardSocketOptions;
import java.net.URI;
import java.nio.ByteBuffer;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.nio.channels.SocketChannel;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.locks.LockSupport;

/**
 * Reads random campaigns' {@code live} at a fixed rate. A read's time runs from when it was due, so a stall counts
 * against every read that it holds up. It speaks HTTP itself, on one thread, since the JDK's client would take both cores.
 */
record SteadyReads(URI api, int campaigns, int perSecond) {
    private static final int CONNECTIONS = 64;
    /** It sends and receives this often, and not for each read, which spares both sides most of their waking. */
    private static final Duration TICK = Duration.ofMillis(1);

    private static final Duration PATIENCE = Duration.ofMinutes(2);

    /** The milliseconds that each took. */
    double[] run(Duration length) throws IOException {
        double[] millis = new double[Math.toIntExact(perSecond * length.toSeconds())];
        Deque<Connection> idle = new ArrayDeque<>();
        try (Selector selector = Selector.open()) {
            try {
                while (idle.size() < CONNECTIONS) {
                    idle.push(new Connection(api, selector));
                }
                long start = System.nanoTime();
                for (int sent = 0; sent < millis.length || idle.size() < CONNECTIONS; ) {
                    selector.selectNow();
                    for (SelectionKey key : selector.selectedKeys()) {
                        Connection connection = (Connection) key.attachment();
                        if (connection.hasAnswer()) {
                            millis[connection.read] = (double) (System.nanoTime() - start - due(connection.read)) / 1e6;
                            idle.push(connection);
                        }
                    }
                    selector.selectedKeys().clear();
                    long elapsed = System.nanoTime() - start;
                    if (elapsed > length.plus(PATIENCE).toNanos()) {
                        throw new Failure("The API has answered only " + sent + " of " + millis.length + " reads.");
                    }
                    while (sent < millis.length && due(sent) <= elapsed && !idle.isEmpty()) {
                        idle.pop().ask(sent++, 1 + ThreadLocalRandom.current().nextInt(campaigns));
                    }
                    LockSupport.parkNanos(TICK.toNanos());
                }
            } finally {
                for (SelectionKey key : selector.keys()) {
                    key.channel().close();
                }
            }
        }
        return millis;
    }

    private long due(int read) {
        return read * 1_000_000_000L / perSecond;
    }

    private static final class Connection {
        private final SocketChannel channel;
        private final ByteBuffer received = ByteBuffer.allocate(8_192);
        private String campaign = "";
        private int read;

        Connection(URI api, Selector selector) throws IOException {
            channel = SocketChannel.open(new InetSocketAddress(api.getHost(), api.getPort()));
            channel.setOption(StandardSocketOptions.TCP_NODELAY, true)
                    .configureBlocking(false)
                    .register(selector, SelectionKey.OP_READ, this);
        }

        void ask(int number, int campaignNumber) throws IOException {
            read = number;
            campaign = "cmp-" + campaignNumber;
            received.clear();
            channel.write(
                    ByteBuffer.wrap(("GET /api/v1/campaigns/" + campaign + "/live HTTP/1.1\r\nHost: localhost\r\n\r\n")
                            .getBytes(UTF_8)));
        }

        boolean hasAnswer() throws IOException {
            if (channel.read(received) < 0) {
                throw new Failure("The API closed a connection.");
            }
            String answer = new String(received.array(), 0, received.position(), UTF_8);
            // A refusal ends in one brace, and the figures in two.
            if (!answer.endsWith("}}") && (answer.length() < 12 || answer.startsWith("HTTP/1.1 200"))) {
                return false;
            }
            if (!answer.contains("\"" + campaign + "\"")) {
                throw new Failure("The API answered " + answer);
            }
            return true;
        }
    }
}
