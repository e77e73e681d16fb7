package io.bidlake.collector;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.toMap;

import io.bidlake.schemas.RawTopic;
import io.bidlake.settings.PlainJson;
import io.prometheus.metrics.expositionformats.PrometheusTextFormatWriter;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.util.Base64;
import java.util.Map;
import org.eclipse.jetty.http.HttpField;
import org.eclipse.jetty.http.HttpHeader;
import org.eclipse.jetty.http.HttpStatus;
import org.eclipse.jetty.http.PreEncodedHttpField;
import org.eclipse.jetty.server.Handler;
import org.eclipse.jetty.server.Request;
import org.eclipse.jetty.server.Response;
import org.eclipse.jetty.util.Callback;

/** Answers on the thread that watches the connections: it waits only for the page cache, and never reads a body. */
final class Routes extends Handler.Abstract.NonBlocking {
    private static final HttpField NO_STORE = new PreEncodedHttpField(HttpHeader.CACHE_CONTROL, "no-store");
    /** Video players fire their trackers from scripts. */
    private static final HttpField ANY_ORIGIN = new PreEncodedHttpField(HttpHeader.ACCESS_CONTROL_ALLOW_ORIGIN, "*");

    private static final byte[] PIXEL =
            Base64.getDecoder().decode("R0lGODlhAQABAIAAAAAAAP///yH5BAEAAAAALAAAAAABAAEAAAICRAEAOw==");
    private static final Map<String, NoticeKind> KINDS =
            NoticeKind.ALL.stream().collect(toMap(NoticeKind::path, kind -> kind));

    private final NoticeReader reader;
    private final Proxies proxies;
    private final Spool spool;
    private final CollectorMetrics metrics;
    private final Log spooling = new Log("Writing to the spool");

    Routes(NoticeReader reader, Proxies proxies, Spool spool, CollectorMetrics metrics) {
        this.reader = reader;
        this.proxies = proxies;
        this.spool = spool;
        this.metrics = metrics;
    }

    @Override
    public boolean handle(Request request, Response response, Callback callback) throws IOException {
        response.getHeaders().add(NO_STORE).add(ANY_ORIGIN);
        String path = request.getHttpURI().getPath();
        NoticeKind kind = KINDS.get(path);
        if (!request.getMethod().equals("GET") && !request.getMethod().equals("POST")) {
            response.getHeaders().put(HttpHeader.ALLOW, "GET, POST");
            refuse(response, callback, HttpStatus.METHOD_NOT_ALLOWED_405, "Only GET and POST count.");
        } else if (kind != null) {
            collect(kind, request, response, callback);
        } else if ("/health".equals(path)) {
            // It is healthy without Kafka, and with a full spool too: clicks must still be redirected.
            send(response, callback, "application/json", PlainJson.bytes(Map.of("status", "ok")));
        } else if ("/metrics".equals(path)
                && !(request.getConnectionMetaData().getConnector() instanceof PublicConnector)) {
            send(response, callback, PrometheusTextFormatWriter.CONTENT_TYPE, metrics.scrape());
        } else {
            refuse(response, callback, HttpStatus.NOT_FOUND_404, "There is no such route.");
        }
        return true;
    }

    /** In place of Jetty's own page, which repeats the URL. */
    static boolean handleError(Request request, Response response, Callback callback) {
        response.getHeaders().put(NO_STORE);
        refuse(response, callback, response.getStatus(), HttpStatus.getMessage(response.getStatus()));
        return true;
    }

    private void collect(NoticeKind kind, Request request, Response response, Callback callback) {
        InetSocketAddress peer =
                (InetSocketAddress) request.getConnectionMetaData().getRemoteSocketAddress();
        Notice notice;
        try {
            if (kind.topic() == RawTopic.CLICKS && request.getHeaders().contains("Sec-Purpose")) {
                // A browser that is refused asks again when the person does click.
                throw new Refusal(Outcome.INVALID, "A prefetch is not a click.");
            }
            notice = reader.read(
                    kind,
                    requireNonNullElse(request.getHttpURI().getQuery(), ""),
                    Device.of(kind, request.getHeaders(), peer.getAddress(), proxies),
                    System.currentTimeMillis());
        } catch (Refusal refusal) {
            metrics.count(kind, refusal.outcome());
            int status =
                    refusal.outcome() == Outcome.BAD_SIGNATURE ? HttpStatus.FORBIDDEN_403 : HttpStatus.BAD_REQUEST_400;
            refuse(response, callback, status, String.valueOf(refusal.getMessage()));
            return;
        }
        boolean isKept = keep(notice.record());
        metrics.count(kind, isKept ? Outcome.ACCEPTED : Outcome.SPOOL_FULL);
        if (notice.destination() != null) {
            response.setStatus(HttpStatus.FOUND_302);
            response.getHeaders().put(HttpHeader.LOCATION, notice.destination());
            callback.succeeded();
        } else if (!isKept) {
            response.getHeaders().put(HttpHeader.RETRY_AFTER, "10");
            refuse(response, callback, HttpStatus.SERVICE_UNAVAILABLE_503, "The call was not kept; try again.");
        } else if (Device.takesImage(request.getHeaders())) {
            send(response, callback, "image/gif", PIXEL);
        } else {
            response.setStatus(HttpStatus.NO_CONTENT_204);
            callback.succeeded();
        }
    }

    private boolean keep(RawRecord record) {
        try {
            if (spool.append(record)) {
                spooling.works();
                return true;
            }
            spooling.fails("it is full");
        } catch (IOException e) {
            // Without the file's name, which is another at each call.
            spooling.fails(String.valueOf(e.getMessage()).replaceFirst("\\d+\\.spool", ""));
        }
        return false;
    }

    private static void refuse(Response response, Callback callback, int status, String reason) {
        response.setStatus(status);
        send(response, callback, "text/plain", (reason + "\n").getBytes(UTF_8));
    }

    private static void send(Response response, Callback callback, String type, byte[] body) {
        response.getHeaders().put(HttpHeader.CONTENT_TYPE, type);
        response.write(true, ByteBuffer.wrap(body), callback);
    }
}
