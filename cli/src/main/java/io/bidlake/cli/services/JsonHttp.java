package io.bidlake.cli.services;

import com.fasterxml.jackson.databind.JsonNode;
import io.bidlake.cli.terminal.PlainJson;
import io.bidlake.cli.terminal.Problems;
import io.bidlake.local.Polling;
import io.bidlake.local.StackException;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** Calls to one service's JSON API. */
record JsonHttp(String service, String url, Duration timeout) {
    private static final HttpClient HTTP =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

    JsonNode call(String method, String path, @Nullable Object body) {
        try {
            HttpRequest request = HttpRequest.newBuilder(URI.create(url.replaceAll("/+$", "") + path))
                    .timeout(timeout)
                    .header("Content-Type", "application/json")
                    .method(
                            method,
                            body == null
                                    ? HttpRequest.BodyPublishers.noBody()
                                    : HttpRequest.BodyPublishers.ofString(PlainJson.write(body)))
                    .build();
            Instant deadline = Instant.now().plus(timeout);
            HttpResponse<String> response = HTTP.send(request, HttpResponse.BodyHandlers.ofString());
            // Connect answers 409 while its workers rebalance.
            while (response.statusCode() == 409 && Instant.now().isBefore(deadline)) {
                Polling.pause(Duration.ofMillis(250));
                response = HTTP.send(request, HttpResponse.BodyHandlers.ofString());
            }
            JsonNode answer = PlainJson.MAPPER.readTree(response.body());
            if (response.statusCode() / 100 != 2) {
                throw new StackException(service + " refused " + method + " " + path + ": "
                        + answer.path("message").asText("HTTP " + response.statusCode()));
            }
            return answer;
        } catch (IOException e) {
            throw new StackException("No answer from " + service + " at " + url + ": " + Problems.describe(e), e);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new StackException("Interrupted.", e);
        }
    }
}
