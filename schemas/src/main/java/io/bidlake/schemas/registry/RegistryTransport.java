package io.bidlake.schemas.registry;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.MissingNode;
import io.bidlake.schemas.registry.RegistryException.Kind;
import io.bidlake.schemas.registry.RegistrySettings.Server;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.security.cert.CertificateException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** HTTP calls to a registry: fails over between its URLs, and tells an outage from a refusal. */
final class RegistryTransport {
    static final String GUIDS = "/schemas/guids/";

    private static final Logger LOG = LoggerFactory.getLogger(RegistryTransport.class);
    private static final ObjectMapper JSON = new ObjectMapper();
    private static final Duration TIMEOUT = Duration.ofSeconds(10);
    private static final long LONGEST_PAUSE_MILLIS = 2_000;

    private static final int READ_ONLY = 42205;
    /** Of the 4xx statuses, those that a proxy gives while its backend is away or busy. */
    private static final Set<Integer> PASSING = Set.of(404, 408, 421, 425, 429, 499);

    private static final class Refusal extends IOException {
        private static final long serialVersionUID = 1L;

        Refusal(String reason) {
            super(reason);
        }
    }

    private final List<Server> servers;
    private final HttpClient http;
    private final boolean waitsOutOutages;
    private final Duration refusalTimeout;
    private final UnaryOperator<RuntimeException> onRefusal;

    RegistryTransport(RegistrySettings settings, boolean waitsOutOutages, UnaryOperator<RuntimeException> onRefusal) {
        this.servers = settings.servers();
        this.waitsOutOutages = waitsOutOutages;
        // Not at once: a registry also refuses while its own directory of users is away.
        this.refusalTimeout = waitsOutOutages ? settings.refusalTimeout() : Duration.ZERO;
        this.onRefusal = onRefusal;
        this.http = HttpClient.newBuilder()
                .version(HttpClient.Version.HTTP_1_1)
                .connectTimeout(TIMEOUT)
                .sslContext(RegistryTls.context(settings))
                .build();
    }

    JsonNode call(String method, String path, @Nullable Map<String, String> body) {
        Instant refusedSince = null;
        try {
            for (long pause = 100; ; pause = Math.min(pause * 2, LONGEST_PAUSE_MILLIS)) {
                List<String> failures = new ArrayList<>();
                boolean allRefuse = true;
                for (Server server : servers) {
                    try {
                        return answer(
                                http.send(request(server, method, path, body), HttpResponse.BodyHandlers.ofString()));
                    } catch (IOException e) {
                        allRefuse &= isRefusal(e);
                        failures.add(
                                server.address() + " (" + requireNonNullElse(e.getMessage(), "cannot connect") + ")");
                    }
                }
                String problem = (allRefuse ? "Refused by" : "No answer from") + " the schema registry at "
                        + String.join(", ", failures) + ", for " + method + " " + path;
                refusedSince = allRefuse ? requireNonNullElse(refusedSince, Instant.now()) : null;
                if (refusedSince != null && !refusedSince.plus(refusalTimeout).isAfter(Instant.now())) {
                    throw onRefusal.apply(new RegistryException(Kind.REFUSED, problem));
                }
                if (!waitsOutOutages) {
                    throw new RegistryException(Kind.UNAVAILABLE, problem);
                }
                LOG.warn("{}; trying again", problem);
                Thread.sleep(pause);
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new RegistryException(Kind.UNAVAILABLE, "Interrupted while waiting for the schema registry");
        }
    }

    private static boolean isRefusal(@Nullable Throwable failure) {
        return failure != null
                && (failure instanceof Refusal
                        || failure instanceof CertificateException
                        || isRefusal(failure.getCause()));
    }

    private static HttpRequest request(Server server, String method, String path, @Nullable Map<String, String> body)
            throws IOException {
        HttpRequest.Builder request = HttpRequest.newBuilder(URI.create(server.address() + path))
                .timeout(TIMEOUT)
                .header("Content-Type", "application/vnd.schemaregistry.v1+json")
                .method(
                        method,
                        body == null
                                ? HttpRequest.BodyPublishers.noBody()
                                : HttpRequest.BodyPublishers.ofString(JSON.writeValueAsString(body)));
        if (server.authorization() != null) {
            request.header("Authorization", server.authorization());
        }
        return request.build();
    }

    /** Only the registry's own error codes are final: a bare 404 may come from a proxy whose backend is away. */
    private static JsonNode answer(HttpResponse<String> response) throws IOException {
        int status = response.statusCode();
        JsonNode body = json(response.body());
        if (status == 200 && !body.isMissingNode()) {
            return body;
        }
        String message = body.path("message").asText("no details");
        int code = body.path("error_code").asInt(-1);
        // Apicurio has 0 wherever it has no code of Confluent's.
        switch (code == 0 ? status : code) {
            case 40401, 40402, 40403, 40408 -> throw new RegistryException(Kind.NOT_FOUND, message);
            case 409, 40901 -> throw new RegistryException(Kind.INCOMPATIBLE, message);
            case 42201, 42208, 42209 -> throw new RegistryException(Kind.INVALID, message);
            case READ_ONLY -> throw new Refusal("it is read-only: " + message);
            default -> {
                if (status == 404 && code >= 0 && response.uri().getPath().contains(GUIDS)) {
                    throw new RegistryException(Kind.NOT_FOUND, "This registry does not find schemas by GUID");
                }
                String reason = "HTTP " + status + ": " + body.path("message").asText(meaning(status));
                throw status / 100 == 4 && !PASSING.contains(status) ? new Refusal(reason) : new IOException(reason);
            }
        }
    }

    private static String meaning(int status) {
        return switch (status) {
            case 401 -> "the credentials are missing or wrong";
            case 403 -> "the user lacks a permission";
            default -> "not a registry's answer";
        };
    }

    private static JsonNode json(String text) {
        try {
            return JSON.readTree(text);
        } catch (JsonProcessingException e) {
            return MissingNode.getInstance();
        }
    }
}
