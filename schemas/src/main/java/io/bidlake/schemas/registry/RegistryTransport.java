package io.bidlake.schemas.registry;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.bidlake.schemas.registry.RegistryException.Kind;
import io.bidlake.schemas.registry.RegistrySettings.Server;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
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

    private final List<Server> servers;
    private final HttpClient http;
    private final boolean waitsOutOutages;

    RegistryTransport(RegistrySettings settings, boolean waitsOutOutages) {
        this.servers = settings.servers();
        this.waitsOutOutages = waitsOutOutages;
        this.http = HttpClient.newBuilder()
                .version(HttpClient.Version.HTTP_1_1)
                .connectTimeout(TIMEOUT)
                .sslContext(RegistryTls.context(settings))
                .build();
    }

    JsonNode call(String method, String path, @Nullable Map<String, String> body) {
        try {
            for (long pause = 100; ; pause = Math.min(pause * 2, LONGEST_PAUSE_MILLIS)) {
                List<String> failures = new ArrayList<>();
                for (Server server : servers) {
                    try {
                        return answer(
                                http.send(request(server, method, path, body), HttpResponse.BodyHandlers.ofString()));
                    } catch (IOException e) {
                        failures.add(
                                server.address() + " (" + requireNonNullElse(e.getMessage(), "cannot connect") + ")");
                    }
                }
                String outage = "No answer from the schema registry at " + String.join(", ", failures);
                if (!waitsOutOutages) {
                    throw new RegistryException(Kind.UNAVAILABLE, outage);
                }
                LOG.warn("{}; trying again", outage);
                Thread.sleep(pause);
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new RegistryException(Kind.UNAVAILABLE, "Interrupted while waiting for the schema registry");
        }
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
        JsonNode body;
        try {
            body = JSON.readTree(response.body());
        } catch (JsonProcessingException e) {
            throw new IOException("HTTP " + status + ", not JSON", e);
        }
        if (status == 200) {
            return body;
        }
        String message = body.path("message").asText("HTTP " + status);
        if (body.path("error_code").asInt() == 404 && response.uri().getPath().contains(GUIDS)) {
            throw new RegistryException(Kind.NOT_FOUND, "This registry does not find schemas by GUID");
        }
        switch (body.path("error_code").asInt()) {
            case 40401, 40402, 40403, 40408 -> throw new RegistryException(Kind.NOT_FOUND, message);
            case 409, 40901 -> throw new RegistryException(Kind.INCOMPATIBLE, message);
            case 42201, 42208, 42209 -> throw new RegistryException(Kind.INVALID, message);
            default ->
                throw new IOException(
                        "HTTP " + status + ": " + body.path("message").asText("no details"));
        }
    }
}
