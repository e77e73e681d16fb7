package io.bidlake.collector;

import io.bidlake.settings.Profile;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Properties;
import org.eclipse.jetty.server.Server;
import org.eclipse.jetty.server.ServerConnector;
import org.eclipse.jetty.util.component.LifeCycle;

/** The server that turns signed URLs into raw messages. Any number can run side by side, each with a spool of its own. */
public final class Collector implements Closeable {
    /**
     * Where it listens, and how much it takes.
     *
     * @param port any free one if it is 0, and so is the metrics' port
     * @param patience how long a connection may go without a whole request
     */
    public record Settings(
            String host,
            int port,
            int metricsPort,
            Path spool,
            long spoolBytes,
            int maxConnections,
            Duration patience,
            Proxies proxies) {}

    private final Server server = new Server();
    private final ServerConnector calls;
    private final ServerConnector scrapes = new ServerConnector(server, 1, 1, new PublicConnector.FewHeaders());
    private final Spool spool;
    private final Forwarder forwarder;

    /** Starts it. Of the profile it needs only Kafka's settings and its own. */
    public Collector(Profile profile, Settings settings) throws IOException {
        SigningKeys keys = SigningKeys.of(profile);
        Exchanges exchanges = Exchanges.of(profile);
        Properties kafka = profile.kafka();
        kafka.put("bootstrap.servers", profile.get(Profile.BOOTSTRAP_SERVERS));
        spool = new Spool(settings.spool(), settings.spoolBytes());
        forwarder = new Forwarder(spool, kafka);
        calls = new PublicConnector(server, settings.maxConnections(), settings.patience());
        CollectorMetrics metrics = new CollectorMetrics(spool, exchanges);
        metrics.gauge(
                "connections",
                "Open connections.",
                () -> calls.getConnectedEndPoints().size());
        metrics.gauge("connection_limit", "Further connections have to wait.", settings::maxConnections);
        server.setDynamic(false);
        server.setHandler(new Routes(
                new NoticeReader(keys, exchanges, metrics::countUnreadablePrice), settings.proxies(), spool, metrics));
        server.setErrorHandler(Routes::handleError);
        calls.setPort(settings.port());
        scrapes.setPort(settings.metricsPort());
        for (ServerConnector connector : List.of(calls, scrapes)) {
            listen(connector, settings.host());
        }
        LifeCycle.start(server);
        forwarder.start();
    }

    private void listen(ServerConnector connector, String host) throws IOException {
        connector.setHost(host);
        server.addConnector(connector);
        try {
            connector.open();
        } catch (IOException e) {
            calls.close();
            spool.close();
            throw new IllegalArgumentException("Cannot listen on " + host + ":" + connector.getPort()
                    + "; choose another --host, --port or --metrics-port.");
        }
    }

    public int port() {
        return calls.getLocalPort();
    }

    public int metricsPort() {
        return scrapes.getLocalPort();
    }

    @Override
    public void close() throws IOException {
        try (spool;
                forwarder) {
            LifeCycle.stop(server);
        }
    }
}
