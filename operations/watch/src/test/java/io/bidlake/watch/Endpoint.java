package io.bidlake.watch;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.Headers;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Function;

/** An HTTP server on loopback that keeps what it is sent. */
public final class Endpoint implements AutoCloseable {
    public record Request(String target, Headers headers, String body) {}

    public record Reply(int status, String type, String body) {}

    public final List<Request> requests = new CopyOnWriteArrayList<>();
    private final HttpServer server;

    public Endpoint(Function<String, Reply> replies) {
        try {
            server = HttpServer.create(new InetSocketAddress("127.0.0.1", 0), 0);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        server.createContext("/", exchange -> {
            try (exchange) {
                String target = exchange.getRequestURI().toString();
                requests.add(new Request(
                        target,
                        exchange.getRequestHeaders(),
                        new String(exchange.getRequestBody().readAllBytes(), UTF_8)));
                Reply reply = replies.apply(target);
                exchange.getResponseHeaders().set("Content-Type", reply.type());
                exchange.getResponseHeaders().set("Location", "/elsewhere");
                exchange.getResponseHeaders().set("Retry-After", "30");
                exchange.sendResponseHeaders(reply.status(), 0);
                exchange.getResponseBody().write(reply.body().getBytes(UTF_8));
            }
        });
        server.start();
    }

    public String url() {
        return "http://127.0.0.1:" + server.getAddress().getPort();
    }

    @Override
    public void close() {
        server.stop(0);
    }
}
