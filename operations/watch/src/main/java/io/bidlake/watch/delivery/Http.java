package io.bidlake.watch.delivery;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.bidlake.services.Failure;
import io.bidlake.services.Problems;
import io.bidlake.watch.delivery.Undelivered.Kind;
import java.io.ByteArrayOutputStream;
import java.net.ConnectException;
import java.net.URI;
import java.net.URISyntaxException;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.Instant;
import java.time.format.DateTimeFormatter;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.net.ssl.SSLException;

/** Requests that end in time, follow no redirect, and fail without naming their URL or headers, which may be secrets. */
public final class Http {
    private static final Duration RECEIVERS_PATIENCE = Duration.ofSeconds(15);
    private static final int READ_BYTES = 200;
    /** A code like Slack's {@code channel_not_found}, alone or as the error in JSON. Other text might echo a secret URL. */
    private static final Pattern REASON = Pattern.compile("(?:^|\"error\": ?\")([a-z]+(?:_[a-z]+)+)(?:$|\")");

    private static final HttpClient CLIENT = HttpClient.newBuilder()
            .version(HttpClient.Version.HTTP_1_1)
            .connectTimeout(RECEIVERS_PATIENCE)
            .build();

    private Http() {}

    /** Empty unless it is an HTTP URL with a host. The client would ignore a user and password in it. */
    public static Optional<URI> url(String text) {
        try {
            return Optional.of(new URI(text))
                    .filter(url -> text.matches("(?i)https?://.*")
                            && url.getHost() != null
                            && url.getPort() <= 65_535
                            && url.getUserInfo() == null);
        } catch (URISyntaxException e) {
            return Optional.empty();
        }
    }

    public static HttpRequest.Builder request(String url) {
        return HttpRequest.newBuilder(url(url).orElseThrow(() ->
                        new Undelivered(Kind.OUTAGE, "its address is not an http:// or https:// URL without a user")))
                .header("User-Agent", "bidlake");
    }

    public static void postJson(String url, Map<String, String> headers, byte[] json) {
        HttpRequest.Builder request = request(url)
                .header("Content-Type", "application/json; charset=utf-8")
                .POST(HttpRequest.BodyPublishers.ofByteArray(json));
        headers.forEach(request::header);
        ByteArrayOutputStream start = new ByteArrayOutputStream();
        HttpResponse<Void> answer = send(
                "it",
                request.build(),
                HttpResponse.BodyHandlers.ofByteArrayConsumer(part -> part.ifPresent(
                        bytes -> start.write(bytes, 0, Math.min(bytes.length, READ_BYTES - start.size())))),
                RECEIVERS_PATIENCE);
        int status = answer.statusCode();
        if (status / 100 != 2) {
            Kind kind = switch (status) {
                case 400, 413, 422 -> Kind.REFUSAL;
                case 401, 404, 405, 407, 408, 410, 429, 502, 503, 504 -> Kind.OUTAGE;
                default -> status < 400 ? Kind.OUTAGE : Kind.ERROR;
            };
            Matcher reason = REASON.matcher(start.toString(UTF_8).strip());
            throw new Undelivered(
                    kind,
                    "it answers HTTP " + status + (reason.find() ? " (" + reason.group(1) + ")" : ""),
                    answer.headers()
                            .firstValue("Retry-After")
                            .map(header -> retryAfter(header, Instant.now()))
                            .orElse(Duration.ZERO));
        }
    }

    /** The header has seconds or a date. A day is the most that is believed. */
    static Duration retryAfter(String header, Instant now) {
        try {
            long seconds = header.matches("\\d{1,18}")
                    ? Long.parseLong(header)
                    : Duration.between(now, DateTimeFormatter.RFC_1123_DATE_TIME.parse(header, Instant::from))
                            .plusMillis(999)
                            .toSeconds();
            return Duration.ofSeconds(
                    Math.max(0, Math.min(seconds, Duration.ofDays(1).toSeconds())));
        } catch (DateTimeException e) {
            return Duration.ZERO;
        }
    }

    /** The patience covers the body too, which the client's own timeout does not. */
    public static <T> HttpResponse<T> send(
            String who, HttpRequest request, HttpResponse.BodyHandler<T> body, Duration patience) {
        Future<HttpResponse<T>> answer = CLIENT.sendAsync(request, body);
        try {
            return answer.get(patience.toMillis(), TimeUnit.MILLISECONDS);
        } catch (TimeoutException e) {
            throw new Undelivered(Kind.OUTAGE, who + " does not answer within " + patience.toSeconds() + " s");
        } catch (ExecutionException e) {
            throw new Undelivered(
                    Kind.OUTAGE,
                    e.getCause() instanceof SSLException
                            ? who + " fails at TLS: " + Problems.describe(e)
                            : who
                                    + (e.getCause() instanceof ConnectException
                                            ? " cannot be reached"
                                            : " gives no answer"));
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new Failure("Interrupted.", e);
        } finally {
            answer.cancel(true);
        }
    }
}
