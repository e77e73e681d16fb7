package io.bidlake.e2e;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import com.sun.net.httpserver.HttpsServer;
import io.bidlake.settings.PlainJson;
import java.io.IOException;
import java.net.URI;
import java.net.URLDecoder;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.stream.Collectors;

/**
 * Puts the real catalog behind TLS and OAuth2, under Polaris's paths. It also stands in for the four calls of Polaris's
 * management API that {@code apply} makes, since Polaris's server is not on Maven Central.
 */
final class CatalogGateway implements AutoCloseable {
    static final Duration TOKEN_LIFETIME = Duration.ofSeconds(30);
    private static final Duration RENEWAL_RETRIES = Duration.ofSeconds(6);
    static final String SCOPE = "PRINCIPAL_ROLE:ALL";
    private static final HttpClient HTTP =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

    private record Answer(int status, String body) {
        static Answer error(int status, String message) {
            return new Answer(
                    status,
                    PlainJson.write(Map.of("error", Map.of("message", message, "type", "Refused", "code", status))));
        }
    }

    final List<JsonNode> catalogs = new CopyOnWriteArrayList<>();
    final List<JsonNode> grants = new CopyOnWriteArrayList<>();

    private final Map<String, Instant> expiries = new ConcurrentHashMap<>();
    private final ExecutorService threads = Executors.newCachedThreadPool();
    private final HttpServer server;
    private final String catalogUrl;
    private final String credential;
    private final Duration tokenLifetime;
    private volatile boolean isAway;

    CatalogGateway(HttpServer server, String catalogUrl, String credential, Duration tokenLifetime) {
        this.tokenLifetime = tokenLifetime;
        this.server = server;
        this.catalogUrl = catalogUrl;
        this.credential = credential;
        server.createContext("/", this::handle);
        server.setExecutor(threads);
        server.start();
    }

    String uri() {
        return (server instanceof HttpsServer ? "https" : "http") + "://127.0.0.1:"
                + server.getAddress().getPort() + "/api/catalog";
    }

    /** Answers nobody until every token has expired, and Iceberg's clients have given up renewing theirs. */
    void stayAwayLongerThanAToken() {
        isAway = true;
        Stack.eventually()
                .until(() -> expiries.values().stream().allMatch(Instant.now().minus(RENEWAL_RETRIES)::isAfter));
        isAway = false;
    }

    /** As if every client's renewal had failed. A JVM renews its tokens in turn, so some get through after an outage. */
    void forgetTokens() {
        expiries.clear();
    }

    private void handle(HttpExchange exchange) throws IOException {
        try (exchange) {
            Answer answer =
                    answer(exchange, new String(exchange.getRequestBody().readAllBytes(), UTF_8));
            byte[] body = exchange.getRequestMethod().equals("HEAD")
                    ? new byte[0]
                    : answer.body().getBytes(UTF_8);
            exchange.getResponseHeaders().set("Content-Type", "application/json");
            exchange.sendResponseHeaders(answer.status(), body.length == 0 ? -1 : body.length);
            exchange.getResponseBody().write(body);
        }
    }

    private Answer answer(HttpExchange exchange, String body) {
        if (isAway) {
            return Answer.error(502, "The catalog is away");
        }
        String path = exchange.getRequestURI().getRawPath();
        String authorization = String.valueOf(exchange.getRequestHeaders().getFirst("Authorization"));
        if (path.equals("/api/catalog/v1/oauth/tokens")) {
            return token(form(body), authorization);
        }
        if (!isValid(authorization)) {
            return Answer.error(401, "The token is missing or has expired");
        }
        return switch (exchange.getRequestMethod() + " " + path) {
            case "GET /api/management/v1/catalogs" -> new Answer(200, PlainJson.write(Map.of("catalogs", catalogs)));
            case "POST /api/management/v1/catalogs" ->
                keep(catalogs, Json.parse(body).path("catalog"));
            case "GET /api/management/v1/catalogs/bidlake/catalog-roles/catalog_admin/grants" ->
                new Answer(200, PlainJson.write(Map.of("grants", grants)));
            case "PUT /api/management/v1/catalogs/bidlake/catalog-roles/catalog_admin/grants" ->
                keep(grants, Json.parse(body).path("grant"));
            default ->
                grants.isEmpty() ? Answer.error(404, "Unable to find warehouse bidlake") : forward(exchange, body);
        };
    }

    private static Answer keep(List<JsonNode> list, JsonNode item) {
        list.add(item);
        return new Answer(201, "");
    }

    private boolean isValid(String authorization) {
        return expiries.getOrDefault(authorization.replace("Bearer ", ""), Instant.MIN)
                .isAfter(Instant.now());
    }

    private Answer token(Map<String, String> form, String authorization) {
        boolean isRenewal = form.containsKey("subject_token");
        boolean isKnown = isRenewal
                ? isValid(authorization)
                        || authorization.equals(
                                "Basic " + Base64.getEncoder().encodeToString(credential.getBytes(UTF_8)))
                : credential.equals(form.get("client_id") + ":" + form.get("client_secret"));
        if (!isKnown
                || (isRenewal && !expiries.containsKey(form.get("subject_token")))
                || !SCOPE.equals(form.get("scope"))) {
            return new Answer(
                    401, "{\"error\":\"invalid_client\",\"error_description\":\"Wrong credentials or scope\"}");
        }
        String token = UUID.randomUUID().toString();
        expiries.put(token, Instant.now().plus(tokenLifetime));
        return new Answer(
                200,
                PlainJson.write(Map.of(
                        "access_token",
                        token,
                        "token_type",
                        "bearer",
                        "expires_in",
                        tokenLifetime.toSeconds(),
                        "issued_token_type",
                        "urn:ietf:params:oauth:token-type:access_token")));
    }

    private static Map<String, String> form(String body) {
        return Arrays.stream(body.split("&"))
                .map(pair -> pair.split("=", 2))
                .collect(Collectors.toMap(pair -> pair[0], pair -> URLDecoder.decode(pair[1], UTF_8)));
    }

    private Answer forward(HttpExchange exchange, String body) {
        HttpResponse<String> response = HTTP.sendAsync(
                        HttpRequest.newBuilder(URI.create(
                                        exchange.getRequestURI().toString().replaceFirst("^/api/catalog", catalogUrl)))
                                .header("Content-Type", "application/json")
                                .method(exchange.getRequestMethod(), HttpRequest.BodyPublishers.ofString(body))
                                .build(),
                        HttpResponse.BodyHandlers.ofString())
                .join();
        return new Answer(response.statusCode(), response.body());
    }

    @Override
    public void close() {
        server.stop(0);
        threads.shutdownNow();
    }
}
