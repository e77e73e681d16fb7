package io.bidlake.watch.reports;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import io.bidlake.services.Failure;
import io.bidlake.services.Polling;
import io.bidlake.settings.PlainJson;
import io.bidlake.settings.Profile;
import io.bidlake.watch.delivery.Http;
import java.io.IOException;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.time.Instant;
import java.time.ZonedDateTime;

/** Asks the metrics API for a report's CSV. */
record ApiClient(Profile profile) {
    /** Above the API's own limits, so that its reason arrives. */
    private static final Duration PATIENCE = Duration.ofSeconds(60);

    byte[] csv(Question question, ZonedDateTime run) {
        question.span(run).ifPresent(span -> awaitData(span.to().toInstant()));
        HttpRequest.Builder request = request(question.at(run));
        if (question.token() != null) {
            String token = question.token().value();
            if (!token.matches("[!-~]+")) {
                throw new Failure("its token must be one word");
            }
            request.header("Authorization", "Bearer " + token);
        }
        HttpResponse<byte[]> answer = send(request);
        if (answer.statusCode() != 200
                || !answer.headers().firstValue("Content-Type").orElse("").startsWith("text/csv")) {
            throw new Failure("the API answers HTTP " + answer.statusCode() + ": "
                    + json(answer).path("error").asText("no CSV"));
        }
        return answer.body();
    }

    /** After an outage the pipeline is behind too, and a run that is made up at once would report too little. */
    private void awaitData(Instant end) {
        Instant needed = end.plus(profile.joinWait());
        if (!Polling.until(() -> completeUntil().isAfter(needed), PATIENCE.plus(profile.joinWait()))) {
            throw new Failure("the metrics have not caught up with the end of its range");
        }
    }

    private Instant completeUntil() {
        Instant askedAt = Instant.now();
        HttpResponse<byte[]> answer = send(request("/health"));
        if (answer.statusCode() != 200) {
            throw new Failure("the API's /health answers HTTP " + answer.statusCode());
        }
        JsonNode seconds = json(answer).path("freshness_seconds");
        return seconds.isNumber() ? askedAt.minusMillis((long) (seconds.asDouble() * 1000)) : Instant.MIN;
    }

    private HttpRequest.Builder request(String path) {
        return Http.request(profile.get("api.url").replaceFirst("/+$", "") + path);
    }

    private static HttpResponse<byte[]> send(HttpRequest.Builder request) {
        return Http.send("the API", request.build(), HttpResponse.BodyHandlers.ofByteArray(), PATIENCE);
    }

    private static JsonNode json(HttpResponse<byte[]> answer) {
        try {
            return PlainJson.MAPPER.readTree(answer.body());
        } catch (IOException e) {
            return MissingNode.getInstance();
        }
    }
}
