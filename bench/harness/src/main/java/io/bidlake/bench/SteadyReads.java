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
import java.util.concurrent.locks.LockSupport;
import java.util.function.IntFunction;

/**
 * Reads from a server at a fixed rate. A read's time runs from when it was due, so a stall counts
 * against every read that it holds up. It speaks HTTP itself, on one thread, since the JDK's client would take both cores.
 */
record SteadyReads(URI server, IntFunction<Read> reads, int perSecond) {
    /** A request, and what its answer must contain and end in. */
    record Read(String target, String headers, String content, String ending) {}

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
                    idle.push(new Connection(server, selector));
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
                        throw new Failure("The server has answered only " + sent + " of " + millis.length + " reads.");
                    }
                    while (sent < millis.length && due(sent) <= elapsed && !idle.isEmpty()) {
                        idle.pop().ask(sent, reads.apply(sent));
                        sent++;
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
        private Read asked = new Read("", "", "", "");
        private int read;

        Connection(URI server, Selector selector) throws IOException {
            channel = SocketChannel.open(new InetSocketAddress(server.getHost(), server.getPort()));
            channel.setOption(StandardSocketOptions.TCP_NODELAY, true)
                    .configureBlocking(false)
                    .register(selector, SelectionKey.OP_READ, this);
        }

        void ask(int number, Read request) throws IOException {
            read = number;
            asked = request;
            received.clear();
            channel.write(ByteBuffer.wrap(
                    ("GET " + request.target() + " HTTP/1.1\r\n" + request.headers() + "\r\n").getBytes(UTF_8)));
        }

        boolean hasAnswer() throws IOException {
            if (channel.read(received) < 0) {
                throw new Failure("The server closed a connection.");
            }
            String answer = new String(received.array(), 0, received.position(), UTF_8);
            if (!answer.endsWith(asked.ending()) && (answer.length() < 12 || answer.startsWith("HTTP/1.1 200"))) {
                return false;
            }
            if (!answer.contains(asked.content())) {
                throw new Failure("The server answered " + answer);
            }
            return true;
        }
    }
}
