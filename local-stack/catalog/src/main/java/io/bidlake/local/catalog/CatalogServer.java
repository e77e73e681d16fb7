package io.bidlake.local.catalog;

import java.net.HttpURLConnection;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Consumer;
import org.apache.iceberg.catalog.Catalog;
import org.apache.iceberg.jdbc.JdbcCatalog;
import org.apache.iceberg.rest.HTTPRequest;
import org.apache.iceberg.rest.RESTCatalogServlet;
import org.apache.iceberg.rest.RESTResponse;
import org.apache.iceberg.rest.responses.ConfigResponse;
import org.apache.iceberg.rest.responses.ErrorResponse;
import org.eclipse.jetty.ee10.servlet.ServletContextHandler;
import org.eclipse.jetty.ee10.servlet.ServletHolder;
import org.eclipse.jetty.server.Server;
import org.jspecify.annotations.Nullable;

/** Serves Iceberg's own REST catalog implementation on loopback, over SQLite or the JDBC URL in {@code catalog.database}. */
public final class CatalogServer {
    private CatalogServer() {}

    /** Takes the data folder, the port and the S3 endpoint. The S3 keys come from AWS's environment variables. */
    public static void main(String[] args) throws Exception {
        Map<String, String> storage = Map.of(
                "s3.endpoint", args[2],
                "s3.path-style-access", "true",
                "s3.access-key-id", System.getenv("AWS_ACCESS_KEY_ID"),
                "s3.secret-access-key", System.getenv("AWS_SECRET_ACCESS_KEY"),
                "s3.region", System.getenv("AWS_REGION"),
                "client.region", System.getenv("AWS_REGION"));
        Map<String, String> settings = new HashMap<>(storage);
        settings.put(
                "uri",
                System.getProperty(
                        "catalog.database",
                        "jdbc:sqlite:"
                                + Files.createDirectories(Path.of(args[0])).resolve("catalog.db")));
        settings.put("warehouse", "s3://warehouse");
        settings.put("io-impl", RememberingStore.class.getName());
        settings.put("jdbc.schema-version", "V1"); // Needed for views.
        settings.put("clients", "1"); // SQLite takes one writer.
        JdbcCatalog catalog = new JdbcCatalog();
        catalog.initialize("bidlake", settings);

        ServletContextHandler context = new ServletContextHandler();
        context.addServlet(new ServletHolder(new RESTCatalogServlet(new StorageAnnouncer(catalog, storage))), "/*");
        Server server = new Server(new InetSocketAddress("127.0.0.1", Integer.parseInt(args[1])));
        server.setHandler(context);
        server.start();
        server.join();
    }

    /** Tells clients how to reach the store, as a production catalog does, so that they need only its URL. */
    private static final class StorageAnnouncer extends RememberingAdapter {
        private final Map<String, String> storage;

        StorageAnnouncer(Catalog catalog, Map<String, String> storage) {
            super(catalog);
            this.storage = storage;
        }

        @Override
        protected <T extends RESTResponse> @Nullable T execute(
                HTTPRequest request,
                Class<T> type,
                Consumer<ErrorResponse> errors,
                Consumer<Map<String, String>> headers) {
            Consumer<ErrorResponse> logFaults = error -> {
                if (error.code() >= HttpURLConnection.HTTP_INTERNAL_ERROR) {
                    System.err.println(Instant.now() + " " + error);
                }
            };
            T response = super.execute(request, type, logFaults.andThen(errors), headers);
            if (response instanceof ConfigResponse config) {
                return type.cast(ConfigResponse.builder()
                        .withDefaults(config.defaults())
                        .withDefaults(new HashMap<>(storage))
                        .withOverrides(config.overrides())
                        .withEndpoints(config.endpoints())
                        .build());
            }
            return response;
        }
    }
}
