package io.bidlake.collector;

import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import org.eclipse.jetty.http.HttpException;
import org.eclipse.jetty.http.HttpField;
import org.eclipse.jetty.http.HttpStatus;
import org.eclipse.jetty.http.HttpVersion;
import org.eclipse.jetty.io.Connection;
import org.eclipse.jetty.io.EndPoint;
import org.eclipse.jetty.server.Connector;
import org.eclipse.jetty.server.HttpConfiguration;
import org.eclipse.jetty.server.HttpConnectionFactory;
import org.eclipse.jetty.server.NetworkConnectionLimit;
import org.eclipse.jetty.server.Server;
import org.eclipse.jetty.server.ServerConnector;
import org.eclipse.jetty.server.internal.HttpConnection;

/** The port that anybody may call, with limits on what a caller can hold. */
final class PublicConnector extends ServerConnector {
    private static final int MAX_HEAD_BYTES = 8_192;
    private static final int MAX_HEADERS = 100;
    private static final int ACCEPT_QUEUE = 1_024;
    private static final Duration PATIENCE_WHEN_CROWDED = Duration.ofSeconds(2);

    private final Duration patience;
    private Map<EndPoint, Long> answersAtLastLook = Map.of();

    /** A connection that has had no answer for that long is closed, at the latest after twice as long. */
    PublicConnector(Server server, int maxConnections, Duration patience) {
        super(server, 1, -1, new FewHeaders());
        this.patience = patience;
        setIdleTimeout(patience.toMillis());
        setAcceptQueueSize(ACCEPT_QUEUE);
        NetworkConnectionLimit limit = new NetworkConnectionLimit(maxConnections, this);
        limit.setEndPointIdleTimeout(PATIENCE_WHEN_CROWDED.toMillis());
        server.addBean(limit);
    }

    @Override
    protected void doStart() throws Exception {
        super.doStart();
        closeStalledConnections();
    }

    /** A caller that sends a byte now and then is never idle. */
    private synchronized void closeStalledConnections() {
        Map<EndPoint, Long> answers = new HashMap<>();
        for (EndPoint endPoint : getConnectedEndPoints()) {
            Connection connection = endPoint.getConnection();
            Long count = connection == null ? 0 : connection.getMessagesOut();
            if (count.equals(answersAtLastLook.get(endPoint))) {
                endPoint.close();
            }
            answers.put(endPoint, count);
        }
        answersAtLastLook = answers;
        getScheduler().schedule(this::closeStalledConnections, patience);
    }

    /** Jetty limits only the bytes of a request's head, and thousands of tiny headers take thirty times as much heap. */
    static final class FewHeaders extends HttpConnectionFactory {
        FewHeaders() {
            HttpConfiguration http = getHttpConfiguration();
            http.setRequestHeaderSize(MAX_HEAD_BYTES);
            http.setSendServerVersion(false);
            http.setHeaderCacheSize(0); // It would take about 100 kB for each connection.
        }

        @Override
        public Connection newConnection(Connector connector, EndPoint endPoint) {
            return configure(new CountingConnection(getHttpConfiguration(), connector, endPoint), connector, endPoint);
        }
    }

    private static final class CountingConnection extends HttpConnection {
        CountingConnection(HttpConfiguration http, Connector connector, EndPoint endPoint) {
            super(http, connector, endPoint);
        }

        @Override
        protected RequestHandler newRequestHandler() {
            return new RequestHandler() {
                private int headers;

                @Override
                public void startRequest(String method, String uri, HttpVersion version) {
                    headers = 0;
                    super.startRequest(method, uri, version);
                }

                @Override
                public void parsedHeader(HttpField field) {
                    if (++headers > MAX_HEADERS) {
                        throw new HttpException.RuntimeException(HttpStatus.REQUEST_HEADER_FIELDS_TOO_LARGE_431);
                    }
                    super.parsedHeader(field);
                }
            };
        }
    }
}
