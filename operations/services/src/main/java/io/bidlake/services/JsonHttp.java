package io.bidlake.services;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import io.bidlake.settings.PlainJson;
import java.io.IOException;
import java.net.URI;
import java.net.URL;
import java.net.URLEncoder;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.time.Instant;
import java.util.Base64;
import java.util.HashMap;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Calls to one service's JSON API. */
public final class JsonHttp {
    private static final HttpClient HTTP =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
    private static final Pattern URL = Pattern.compile("(https?://)(?:(.*)@)?([^@\\s]+?)/*");

    private final String service;
    private final String address;
    private final Duration timeout;
    private final Map<String, String> headers;

    /** A user and password in the URL become basic authentication, and appear in no message. */
    public JsonHttp(String service, String url, Duration timeout, Map<String, String> headers) {
        Matcher parts = URL.matcher(url);
        if (!parts.matches()) {
            throw new Failure("The address of " + service + " must be an http:// or https:// URL.");
        }
        this.service = service;
        this.address = parts.group(1) + parts.group(3);
        this.timeout = timeout;
        this.headers = new HashMap<>(headers);
        this.headers.put("Content-Type", "application/json");
        if (parts.group(2) != null) {
            this.headers.put(
                    "Authorization",
                    "Basic " + Base64.getEncoder().encodeToString(parts.group(2).getBytes(UTF_8)));
        }
    }

    public static String segment(String name) {
        return URLEncoder.encode(name, UTF_8).replace("+", "%20");
    }

    public JsonNode call(String method, String path, @Nullable Object body) {
        HttpRequest.Builder request = HttpRequest.newBuilder(URI.create(address + path))
                .timeout(timeout)
                .method(
                        method,
                        body == null
                                ? HttpRequest.BodyPublishers.noBody()
                                : HttpRequest.BodyPublishers.ofString(PlainJson.write(body)));
        headers.forEach(request::header);
        try {
            HttpResponse<String> response = send(request.build());
            if (response.statusCode() / 100 != 2) {
                throw new Failure(service + " refused " + method + " " + path + ": " + reason(response));
            }
            return PlainJson.MAPPER.readTree(response.body());
        } catch (IOException e) {
            throw new Failure("No answer from " + service + " at " + address + ": " + Problems.describe(e), e);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new Failure("Interrupted.", e);
        }
    }

    /** Connect answers 409 while its workers rebalance. */
    private HttpResponse<String> send(HttpRequest request) throws IOException, InterruptedException {
        Instant deadline = Instant.now().plus(timeout);
        HttpResponse<String> response = HTTP.send(request, HttpResponse.BodyHandlers.ofString());
        while (response.statusCode() == 409 && Instant.now().isBefore(deadline)) {
            Polling.pause(Duration.ofMillis(250));
            response = HTTP.send(request, HttpResponse.BodyHandlers.ofString());
        }
        return response;
    }

    private static String reason(HttpResponse<String> response) {
        String status = "HTTP " + response.statusCode();
        try {
            return PlainJson.MAPPER
                    .readTree(response.body())
                    .findPath("message")
                    .asText(status);
        } catch (JsonProcessingException e) {
            return status;
        }
    }
}
