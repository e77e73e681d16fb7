package io.bidlake.e2e;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.BasicAuthenticator;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpsServer;
import io.bidlake.schemas.registry.RegistryClient;
import io.bidlake.schemas.registry.RegistryException;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;

/** Apicurio's real registry, behind a proxy for TLS, passwords and permissions, since its own need an identity provider. */
final class SecuredRegistry implements AutoCloseable {
    private static final Path JAR = Shell.ROOT.resolve("local-stack/apicurio/target/apicurio-runner.jar");
    private static final String API = "/apis/ccompat/v6";
    private static final HttpClient HTTP =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

    /** Users who have lost their permissions. */
    final Set<String> barred = ConcurrentHashMap.newKeySet();
    /** Patterns of paths that the registry is to lack. */
    final Set<String> missingRoutes = ConcurrentHashMap.newKeySet();

    private final Permissions permissions = Permissions.documented();
    private final ExecutorService threads = Executors.newCachedThreadPool();
    private final HttpsServer proxy;
    private final String address;
    private final Process apicurio;

    SecuredRegistry(HttpsServer proxy, int port, Map<String, String> passwords, Path log) throws IOException {
        assertThat(JAR).as("Apicurio, which -Papicurio builds").exists();
        this.proxy = proxy;
        address = "http://127.0.0.1:" + port;
        apicurio = new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        "-XX:TieredStopAtLevel=1",
                        "-XX:+UseSerialGC",
                        "-Xmx512m",
                        "-Dquarkus.http.host=127.0.0.1",
                        "-Dquarkus.http.port=" + port,
                        "-jar",
                        JAR.toString())
                .redirectErrorStream(true)
                .redirectOutput(log.toFile())
                .start();
        proxy.createContext("/", this::handle).setAuthenticator(new BasicAuthenticator("registry") {
            @Override
            public boolean checkCredentials(String user, String password) {
                return password.equals(passwords.get(user));
            }
        });
        proxy.setExecutor(threads);
        proxy.start();
    }

    String url() {
        return "https://127.0.0.1:" + proxy.getAddress().getPort() + API;
    }

    /** A client that goes round the proxy. */
    RegistryClient direct() {
        return RegistryClient.failingFast(Map.of("schema.registry.url", address + API));
    }

    void awaitReady() {
        Stack.eventually().ignoreException(RegistryException.class).untilAsserted(direct()::subjects);
    }

    private void handle(HttpExchange exchange) throws IOException {
        try (exchange) {
            byte[] request = exchange.getRequestBody().readAllBytes();
            String path = exchange.getRequestURI().getPath().substring(API.length());
            if (!allows(exchange.getPrincipal().getUsername(), exchange.getRequestMethod(), path)) {
                reply(exchange, 403, "{\"error_code\":40301,\"message\":\"User is denied this operation\"}");
                return;
            }
            String target = missingRoutes.stream().anyMatch(path::matches)
                    ? API + "/none"
                    : exchange.getRequestURI().toString();
            HttpResponse<String> response = HTTP.sendAsync(
                            HttpRequest.newBuilder(URI.create(address + target))
                                    .header(
                                            "Content-Type",
                                            exchange.getRequestHeaders().getFirst("Content-Type"))
                                    .method(
                                            exchange.getRequestMethod(),
                                            HttpRequest.BodyPublishers.ofByteArray(request))
                                    .build(),
                            HttpResponse.BodyHandlers.ofString())
                    .join();
            reply(exchange, response.statusCode(), response.body());
        }
    }

    /** A call that names no subject, such as one by id, may reach any. */
    private boolean allows(String user, String method, String path) {
        List<String> parts = List.of(path.substring(1).split("/"));
        String subject = parts.size() > 1 && !parts.get(0).equals("schemas") ? parts.get(1) : "";
        boolean isLookUp = method.equals("GET") || (method.equals("POST") && parts.size() == 2);
        String operation = parts.get(0).equals("config") ? "Configure" : isLookUp ? "Read" : "Write";
        return !barred.contains(user) && permissions.allow(user, operation, subject);
    }

    private static void reply(HttpExchange exchange, int status, String body) throws IOException {
        exchange.sendResponseHeaders(status, 0);
        exchange.getResponseBody().write(body.getBytes(UTF_8));
    }

    @Override
    public void close() {
        proxy.stop(0);
        threads.shutdownNow();
        apicurio.destroyForcibly().onExit().join();
    }
}
