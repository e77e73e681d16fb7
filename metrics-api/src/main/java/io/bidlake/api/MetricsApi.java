package io.bidlake.api;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.bidlake.api.http.Access;
import io.bidlake.api.http.BookRoutes;
import io.bidlake.api.http.Call;
import io.bidlake.api.http.CampaignRoutes;
import io.bidlake.api.http.LiveShortcut;
import io.bidlake.api.http.OpenApi;
import io.bidlake.api.http.ReportRoutes;
import io.bidlake.api.http.ServiceRoutes;
import io.bidlake.api.http.Telemetry;
import io.bidlake.api.ingest.Ingestion;
import io.bidlake.api.metrics.MetricStore;
import io.bidlake.api.metrics.UnbilledConversions;
import io.bidlake.api.query.Answers;
import io.bidlake.api.query.Freshness;
import io.bidlake.api.query.Lake;
import io.bidlake.api.query.Trino;
import io.bidlake.services.CostSecrecy;
import io.bidlake.settings.Party;
import io.bidlake.settings.PlainJson;
import io.javalin.Javalin;
import io.javalin.config.JavalinConfig;
import io.javalin.http.Context;
import io.javalin.http.HandlerType;
import io.javalin.http.HttpResponseException;
import io.javalin.util.JavalinBindException;
import java.io.IOException;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Consumer;

/** The HTTP service. It keeps only copies of what the tables have, in memory, so any number can run side by side. */
public final class MetricsApi implements AutoCloseable {
    private final ExecutorService threads = Executors.newCachedThreadPool();
    private final Access access;
    private final CostSecrecy secrecy;
    private final Ingestion ingestion;
    private final Map<String, Consumer<Call>> handlers = new HashMap<>();
    private final Telemetry telemetry;
    private final MetricStore store;
    private final Javalin server;

    /** Starts it, on any free port if that is 0. */
    public MetricsApi(Backends backends, Access access, String host, int port) throws IOException {
        access.checkMayListenOn(host);
        Trino trino = new Trino(backends);
        Freshness freshness = new Freshness(backends.backlogAge(), threads);
        Answers answers = new Answers(freshness, threads);
        this.access = access;
        this.secrecy = backends.secrecy();
        this.ingestion = new Ingestion(backends);
        this.telemetry = new Telemetry(freshness);
        Lake lake = new Lake(backends.catalog());
        this.store = new MetricStore(trino, lake, freshness, answers, threads);
        CampaignRoutes campaigns = new CampaignRoutes(store, new UnbilledConversions(trino, answers));
        BookRoutes books = new BookRoutes(trino, lake, answers, backends.documents());
        ReportRoutes reports = new ReportRoutes(trino, lake, answers);
        ServiceRoutes service = new ServiceRoutes(ingestion, trino, freshness);
        handlers.put("getMetrics", campaigns::metrics);
        handlers.put("listCampaigns", campaigns::campaigns);
        handlers.put("getLive", campaigns::live);
        handlers.put("compareVariants", campaigns::compare);
        handlers.put("getFunnel", reports::funnel);
        handlers.put("listAlerts", reports::alerts);
        handlers.put("getDataQuality", reports::dataQuality);
        handlers.put("getSupply", reports::supply);
        handlers.put("listStatements", books::statements);
        handlers.put("listMargins", books::margins);
        handlers.put("listCaps", books::caps);
        handlers.put("getClosing", books::closing);
        handlers.put("getDocument", books::document);
        handlers.put("ingestEvents", service::ingest);
        handlers.put("getCaller", service::caller);
        handlers.put("getHealth", service::health);
        handlers.put("getPrometheusMetrics", telemetry::scrape);
        handlers.put(
                "getOpenApi",
                call -> call.reply("application/json", OpenApi.text().getBytes(UTF_8)));
        try {
            this.server = Javalin.create(this::configure).start(host, port);
        } catch (JavalinBindException e) {
            throw new IllegalArgumentException(
                    "Cannot listen on " + host + ":" + port + "; choose another --host or --port.");
        }
    }

    private void configure(JavalinConfig config) {
        config.startup.showJavalinBanner = false;
        config.startup.startupWatcherEnabled = false;
        config.http.prefer405over404 = true;
        config.http.responseBufferSize = 2_048; // It is allocated for every answer, and most are small.
        config.jetty.modifyServer(jetty -> {
            jetty.setDynamic(false);
            jetty.insertHandler(new LiveShortcut(
                    campaign -> store.hasShortLiveAnswer(campaign) && (!access.hasParties() || secrecy.isFresh())));
        });
        config.staticFiles.add("/dashboard");
        config.staticFiles.enableWebjars();
        config.requestLogger.http(telemetry::record);
        config.routes.before(this::admit);

        for (OpenApi.Operation operation : OpenApi.operations()) {
            Consumer<Call> handler = requireNonNull(handlers.get(operation.id()), operation.id());
            config.routes.addHttpHandler(HandlerType.findOrCreate(operation.method()), operation.path(), context -> {
                context.attribute(Telemetry.ROUTE, operation.path());
                context.header("Cache-Control", "no-store");
                Optional<Party> party = access.partyOf(context.header("Authorization"), operation.audience());
                handler.accept(new Call(
                        context, operation, party, party.filter(secrecy).isPresent()));
            });
        }

        config.routes.exception(Refusal.class, MetricsApi::refuse);
        config.routes.exception(
                HttpResponseException.class,
                (problem, context) -> refuse(
                        new Refusal(problem.getStatus(), "There is no such route; /openapi.json lists them"), context));
        config.routes.exception(Exception.class, (problem, context) -> {
            System.err.println(Instant.now() + " " + context.attribute(Telemetry.ROUTE) + ": " + problem);
            refuse(new Refusal(500, "The request failed; the service's log has the cause"), context);
        });
    }

    private void admit(Context context) {
        context.header(
                "Content-Security-Policy",
                "default-src 'self'; frame-ancestors 'none'; form-action 'none'; base-uri 'none'");
        context.header("X-Content-Type-Options", "nosniff");
        access.checkOrigin(context.header("Host"), context.header("Origin"));
    }

    private static void refuse(Refusal refusal, Context context) {
        if (refusal.status() == 401) {
            context.header("WWW-Authenticate", "Bearer");
        } else if (refusal.status() == 429 || refusal.status() == 503) {
            context.header("Retry-After", "2");
        }
        context.status(refusal.status()).contentType("application/json").result(PlainJson.bytes(refusal.body()));
    }

    public int port() {
        return server.port();
    }

    @Override
    public void close() {
        server.stop();
        threads.shutdownNow();
        ingestion.close();
    }
}
