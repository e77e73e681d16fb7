package io.bidlake.local;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.net.Socket;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.HexFormat;
import java.util.Optional;

/** Asks the services how they are, and asks the job to stop. */
final class ServiceApi {
    private static final ObjectMapper JSON = new ObjectMapper();
    private static final Duration TIMEOUT = Duration.ofSeconds(5);

    private final Ports ports;
    private final HttpClient http = HttpClient.newBuilder()
            .version(HttpClient.Version.HTTP_1_1)
            .connectTimeout(TIMEOUT)
            .build();

    ServiceApi(Ports ports) {
        this.ports = ports;
    }

    boolean isReady(Service service) {
        return switch (service) {
            case KAFKA -> kafkaAnswers();
            case JOB ->
                runningJob()
                        .flatMap(id -> send(request(service, "/jobs/" + id)))
                        .filter(job -> job.path("vertices").findValuesAsText("status").stream()
                                .allMatch("RUNNING"::equals))
                        .isPresent();
            case TRINO ->
                health(service)
                        .filter(info -> !info.path("starting").asBoolean(true))
                        .isPresent();
            case REGISTRY, CATALOG, S3, CONNECT, API, MONITOR, COLLECTOR ->
                health(service).isPresent();
        };
    }

    /** A savepoint commits the job's open transactions, so the stack can then stay down for any length of time. */
    boolean stopJobWithSavepoint() {
        return runningJob()
                .flatMap(id -> send(request(Service.JOB, "/jobs/" + id + "/stop")
                        .POST(HttpRequest.BodyPublishers.ofString("{\"drain\": false, \"formatType\": \"NATIVE\"}"))))
                .isPresent();
    }

    private Optional<String> runningJob() {
        return health(Service.JOB)
                .map(jobs -> jobs.path("jobs").path(0))
                .filter(job -> job.path("status").asText().equals("RUNNING"))
                .map(job -> job.path("id").asText());
    }

    /** The broker accepts connections before it serves them, so this sends an ApiVersions request. */
    private boolean kafkaAnswers() {
        try (Socket socket = new Socket(Ports.HOST, ports.of(Service.KAFKA))) {
            socket.setSoTimeout((int) TIMEOUT.toMillis());
            socket.getOutputStream().write(HexFormat.of().parseHex("0000000a" + "0012" + "0000" + "00000001" + "ffff"));
            return socket.getInputStream().read() >= 0;
        } catch (IOException e) {
            return false;
        }
    }

    private Optional<JsonNode> health(Service service) {
        return send(request(service, service.healthPath()));
    }

    private HttpRequest.Builder request(Service service, String path) {
        return HttpRequest.newBuilder(URI.create(ports.url(service) + path)).timeout(TIMEOUT);
    }

    private Optional<JsonNode> send(HttpRequest.Builder request) {
        try {
            HttpResponse<String> response = http.send(request.build(), HttpResponse.BodyHandlers.ofString());
            return response.statusCode() / 100 == 2 ? Optional.of(JSON.readTree(response.body())) : Optional.empty();
        } catch (IOException e) {
            return Optional.empty();
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            return Optional.empty();
        }
    }
}
