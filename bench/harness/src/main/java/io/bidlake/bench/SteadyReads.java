package io.bidlake.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.bidlake.services.Failure;
import java.io.EOFException;
import java.io.IOException;
import java.net.Socket;
import java.net.URI;
import java.time.Duration;
import java.util.Collections;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Future;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;

/**
 * Reads random campaigns' {@code live} at a fixed rate. A read's time runs from when it was due, so a stall counts
 * against every read that it holds up. It speaks HTTP itself, since the JDK's client would take both cores.
 */
record SteadyReads(URI api, int campaigns, int perSecond) {
    private static final int CONNECTIONS = 8;

    /** The milliseconds that each took. */
    double[] run(Duration length, ExecutorService threads) throws InterruptedException, ExecutionException {
        double[] millis = new double[Math.toIntExact(perSecond * length.toSeconds())];
        AtomicInteger taken = new AtomicInteger();
        long start = System.nanoTime();
        Callable<Boolean> connection = () -> {
            try (Socket socket = new Socket(api.getHost(), api.getPort())) {
                socket.setTcpNoDelay(true);
                socket.setSoTimeout(60_000);
                byte[] buffer = new byte[8_192];
                for (int read = taken.getAndIncrement(); read < millis.length; read = taken.getAndIncrement()) {
                    long due = start + read * 1_000_000_000L / perSecond;
                    LockSupport.parkNanos(due - System.nanoTime());
                    ask(socket, buffer);
                    millis[read] = (double) (System.nanoTime() - due) / 1e6;
                }
                return true;
            }
        };
        for (Future<Boolean> done : threads.invokeAll(Collections.nCopies(CONNECTIONS, connection))) {
            done.get();
        }
        return millis;
    }

    private void ask(Socket socket, byte[] buffer) throws IOException {
        String campaign = "cmp-" + (1 + ThreadLocalRandom.current().nextInt(campaigns));
        socket.getOutputStream()
                .write(("GET /api/v1/campaigns/" + campaign + "/live HTTP/1.1\r\nHost: localhost\r\n\r\n")
                        .getBytes(UTF_8));
        String answer = "";
        // A refusal ends in one brace, and the figures in two.
        while (!answer.endsWith("}}") && (answer.length() < 12 || answer.startsWith("HTTP/1.1 200"))) {
            int count = socket.getInputStream().read(buffer);
            if (count < 0) {
                throw new EOFException("The API closed a connection");
            }
            answer += new String(buffer, 0, count, UTF_8);
        }
        if (!answer.contains("\"" + campaign + "\"")) {
            throw new Failure("The API answered " + answer);
        }
    }
}
