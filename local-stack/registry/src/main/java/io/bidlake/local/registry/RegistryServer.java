package io.bidlake.local.registry;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import com.sun.net.httpserver.HttpsServer;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.URI;
import java.net.URLDecoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A schema registry for one machine. It has no authentication, so it listens on loopback only. */
public final class RegistryServer implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(RegistryServer.class);
    private static final ObjectMapper JSON = new ObjectMapper();
    private static final int MAX_BODY_BYTES = 4 << 20;

    private final RegistryApi api;
    private final HttpServer server;
    private final ExecutorService threads = Executors.newFixedThreadPool(4);

    /** Starts on the port, or on any free one if that is 0. */
    public RegistryServer(Path folder, int port) throws IOException {
        this(folder, HttpServer.create(new InetSocketAddress("127.0.0.1", port), 0), null);
    }

    /** Starts on a server that the caller has bound, which may add TLS and a check of credentials. */
    public RegistryServer(Path folder, HttpServer server, com.sun.net.httpserver.@Nullable Authenticator authenticator)
            throws IOException {
        this.api = new RegistryApi(new Subjects(Files.createDirectories(folder).resolve("registry.json")));
        this.server = server;
        server.createContext("/", this::handle).setAuthenticator(authenticator);
        server.setExecutor(threads);
        server.start();
    }

    /** Takes the data folder and the port. */
    public static void main(String[] args) throws IOException {
        LOG.info("Listening at {}", new RegistryServer(Path.of(args[0]), Integer.parseInt(args[1])).url());
    }

    public int port() {
        return server.getAddress().getPort();
    }

    public String url() {
        return (server instanceof HttpsServer ? "https" : "http") + "://127.0.0.1:" + port();
    }

    private void handle(HttpExchange exchange) throws IOException {
        try (exchange) {
            try {
                reply(exchange, 200, api.answer(call(exchange)));
            } catch (ApiError e) {
                reply(exchange, e.status(), Map.of("error_code", e.code(), "message", requireNonNull(e.getMessage())));
            } catch (IOException | RuntimeException e) {
                LOG.error("Cannot answer {}", exchange.getRequestURI(), e);
                reply(exchange, 500, Map.of("error_code", 50001, "message", "Error in the backend data store"));
            }
        }
    }

    private static RegistryApi.Call call(HttpExchange exchange) throws IOException {
        byte[] body = exchange.getRequestBody().readNBytes(MAX_BODY_BYTES + 1);
        if (body.length > MAX_BODY_BYTES) {
            throw new ApiError(413, "The request is larger than " + MAX_BODY_BYTES + " bytes");
        }
        URI uri = exchange.getRequestURI();
        List<String> path = Arrays.stream(uri.getRawPath().split("/"))
                .filter(segment -> !segment.isEmpty())
                .map(segment -> URLDecoder.decode(segment.replace("+", "%2B"), UTF_8))
                .toList();
        String query = requireNonNullElse(uri.getQuery(), "").replace("=True", "=true");
        try {
            return new RegistryApi.Call(exchange.getRequestMethod(), path, query, JSON.readTree(body));
        } catch (JsonProcessingException e) {
            throw new ApiError(400, "The body is not JSON: " + e.getOriginalMessage());
        }
    }

    private static void reply(HttpExchange exchange, int status, Object body) throws IOException {
        byte[] bytes = JSON.writeValueAsBytes(body);
        exchange.getResponseHeaders().set("Content-Type", "application/vnd.schemaregistry.v1+json");
        exchange.sendResponseHeaders(status, bytes.length);
        exchange.getResponseBody().write(bytes);
    }

    @Override
    public void close() {
        server.stop(0);
        threads.shutdownNow();
    }
}
