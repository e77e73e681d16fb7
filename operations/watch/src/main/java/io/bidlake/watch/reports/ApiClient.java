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
        question.span(run).ifPresent(span -> awaitData(question, span.to().toInstant()));
        HttpResponse<byte[]> answer = send(withToken(question, request(question.at(run))));
        if (answer.statusCode() != 200
                || !answer.headers().firstValue("Content-Type").orElse("").startsWith("text/csv")) {
            throw refusal(answer);
        }
        return answer.body();
    }

    /** After an outage the pipeline is behind too, and a run that is made up at once would report too little. */
    private void awaitData(Question question, Instant end) {
        Instant needed = end.plus(profile.joinWait());
        if (!Polling.until(() -> completeUntil(question).isAfter(needed), PATIENCE.plus(profile.joinWait()))) {
            throw new Failure((question.isOfSupply() ? "settlement has" : "the metrics have")
                    + " not caught up with the end of its range");
        }
    }

    private Instant completeUntil(Question question) {
        Instant askedAt = Instant.now();
        HttpResponse<byte[]> answer =
                send(question.isOfSupply() ? withToken(question, request("/api/v1/supply")) : request("/health"));
        if (answer.statusCode() != 200) {
            throw refusal(answer);
        }
        JsonNode seconds = json(answer).path("freshness_seconds");
        return seconds.isNumber() ? askedAt.minusMillis((long) (seconds.asDouble() * 1000)) : Instant.MIN;
    }

    private HttpRequest.Builder request(String path) {
        return Http.request(profile.get("api.url").replaceFirst("/+$", "") + path);
    }

    private static HttpRequest.Builder withToken(Question question, HttpRequest.Builder request) {
        if (question.token() == null) {
            return request;
        }
        String token = question.token().value();
        if (!token.matches("[!-~]+")) {
            throw new Failure("its token must be one word");
        }
        return request.header("Authorization", "Bearer " + token);
    }

    private static Failure refusal(HttpResponse<byte[]> answer) {
        return new Failure("the API answers HTTP " + answer.statusCode() + ": "
                + json(answer).path("error").asText("no CSV"));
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
