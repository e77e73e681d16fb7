package io.bidlake.schemas.registry;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import com.sun.net.httpserver.BasicAuthenticator;
import com.sun.net.httpserver.HttpServer;
import com.sun.net.httpserver.HttpsConfigurator;
import com.sun.net.httpserver.HttpsServer;
import io.bidlake.local.registry.RegistryServer;
import io.bidlake.schemas.registry.RegistryException.Kind;
import io.bidlake.schemas.wire.AvroDeserializer;
import io.bidlake.schemas.wire.WireFormat;
import io.bidlake.settings.Profile;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.security.KeyStore;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BooleanSupplier;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import org.apache.avro.Schema;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RegistryClientTest {
    private static final Schema TEXT = Schema.create(Schema.Type.STRING);

    private final List<HttpServer> others = new ArrayList<>();

    @TempDir
    private Path folder;

    private static Map<String, String> at(String url) {
        return Map.of("schema.registry.url", url);
    }

    private static void assertFails(Kind kind, Runnable call) {
        assertThatThrownBy(call::run)
                .isInstanceOfSatisfying(
                        RegistryException.class, e -> assertThat(e.kind()).isEqualTo(kind));
    }

    @Test
    void tellsRefusalsFromOutages() throws IOException {
        RegistryClient client;
        try (RegistryServer server = new RegistryServer(folder, 0)) {
            client = RegistryClient.failingFast(at(server.url()));
            client.register("a b/c", TEXT);

            assertThat(client.versions("a b/c")).containsExactly(TEXT);
            assertFails(Kind.NOT_FOUND, () -> client.schema(99));
            assertFails(Kind.INCOMPATIBLE, () -> client.register("a b/c", Schema.create(Schema.Type.INT)));
            // As a proxy would answer.
            assertFails(
                    Kind.UNAVAILABLE,
                    () -> RegistryClient.failingFast(at(server.url() + "/elsewhere"))
                            .schema(1));
        }
        assertFails(Kind.UNAVAILABLE, () -> client.schema(1));
    }

    @Test
    void waitsOutAnOutage() throws IOException {
        int port;
        try (RegistryServer server = new RegistryServer(folder, 0)) {
            RegistryClient.failingFast(at(server.url())).register("a", TEXT);
            port = server.port();
        }
        AtomicReference<Schema> fetched = new AtomicReference<>();
        Thread reader = new Thread(() -> fetched.set(
                RegistryClient.waitingOutOutages(at("http://127.0.0.1:" + port)).schema(1)));
        reader.start();
        await().until(() -> reader.getState() == Thread.State.TIMED_WAITING);

        try (RegistryServer back = new RegistryServer(folder, port)) {
            await().untilAsserted(() -> assertThat(fetched).as(back.url()).hasValue(TEXT));
        }
    }

    /** The bodies with a code of 0 are as Apicurio gives them. */
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            401 | <html>Who are you?</html>                      | REFUSED      | HTTP 401: the credentials
            403 | {"error_code":40301,"message":"Denied"}        | REFUSED      | HTTP 403: Denied
            422 | {"error_code":42205,"message":"In maintenance"} | REFUSED      | read-only: In maintenance
            415 | {"error_code":415,"message":"Media type"}      | REFUSED      | HTTP 415: Media type
            409 | {"error_code":0,"message":"Incompatible"}      | INCOMPATIBLE | Incompatible
            404 | {"error_code":0,"message":"No resource"}       | NOT_FOUND    | by GUID
            404 | <html>No backend</html>                        | UNAVAILABLE  | HTTP 404
            429 | {"error_code":429,"message":"Slow down"}       | UNAVAILABLE  | HTTP 429
            500 | {"error_code":0,"message":"No database"}       | UNAVAILABLE  | HTTP 500
            200 | <html>Welcome</html>                           | UNAVAILABLE  | not a registry's answer
            """)
    void understandsTheAnswersOfOtherRegistries(int status, String body, Kind kind, String words) throws IOException {
        String url = answering(() -> true, status, body);
        assertThatThrownBy(() -> RegistryClient.failingFast(at(url)).schema(UUID.randomUUID()))
                .hasMessageContaining(words)
                .isInstanceOfSatisfying(
                        RegistryException.class, e -> assertThat(e.kind()).isEqualTo(kind));
    }

    @Test
    @Timeout(20)
    void waitsOutARefusalOnlyIfItPasses() throws IOException {
        AtomicInteger refusals = new AtomicInteger(2);
        String url = answering(() -> refusals.getAndDecrement() > 0, 401, "No");
        assertThat(RegistryClient.waitingOutOutages(at(url)).register("a", TEXT))
                .isOne();

        refusals.set(Integer.MAX_VALUE);
        RegistryClient impatient =
                RegistryClient.waitingOutOutages(Map.of("schema.registry.url", url, "refusal.timeout.ms", "200"));
        assertFails(Kind.REFUSED, () -> impatient.schema(1));
        assertFails(Kind.REFUSED, () -> new AvroDeserializer(impatient).tryRecord(WireFormat.header(1)));
    }

    @Test
    void aRefusalIsNotFinalWhileAnotherNodeIsAway() throws IOException {
        String readOnly = answering(() -> true, 422, "{\"error_code\":42205}");
        String away = answering(() -> true, 503, "Starting");
        assertFails(
                Kind.UNAVAILABLE,
                () -> RegistryClient.failingFast(at(away + "," + readOnly)).register("a", TEXT));
    }

    /** Gives that answer while the condition holds, and then an id of 1. */
    private String answering(BooleanSupplier condition, int status, String body) throws IOException {
        HttpServer http = HttpServer.create(new InetSocketAddress("127.0.0.1", 0), 0);
        http.createContext("/", exchange -> {
            try (exchange) {
                boolean holds = condition.getAsBoolean();
                exchange.sendResponseHeaders(holds ? status : 200, 0);
                exchange.getResponseBody().write((holds ? body : "{\"id\":1}").getBytes(UTF_8));
            }
        });
        http.start();
        others.add(http);
        return "http://127.0.0.1:" + http.getAddress().getPort();
    }

    @AfterEach
    void stopOthers() {
        others.forEach(http -> http.stop(0));
    }

    @Test
    void failsOverToTheNextUrl() throws IOException {
        try (RegistryServer server = new RegistryServer(folder, 0)) {
            assertThat(RegistryClient.failingFast(at(server.url() + "/elsewhere," + server.url()))
                            .register("a", TEXT))
                    .isOne();
        }
    }

    @Test
    void usesTlsAndBasicAuthUnderConfluentsNames() throws Exception {
        Path store = folder.resolve("server.p12");
        try (RegistryServer server = secured(store)) {
            Map<String, String> trusting = Map.of(
                    "schema.registry.ssl.truststore.location",
                    store.toString(),
                    "schema.registry.ssl.truststore.type",
                    "PKCS12",
                    "schema.registry.ssl.truststore.password",
                    "changeit");
            Profile anonymous = new Profile(trusting).with("schema.registry.url", server.url());
            Profile byUserInfo = anonymous
                    .with("basic.auth.credentials.source", "USER_INFO")
                    .with("basic.auth.user.info", "ada:p@ss");
            Profile byUrl = anonymous.with("schema.registry.url", server.url().replace("://", "://ada:p%40ss@"));
            Profile wrong = anonymous.with("schema.registry.url", server.url().replace("://", "://ada:hunter2@"));

            assertThat(RegistryClient.failingFast(byUserInfo.settings()).register("a", TEXT))
                    .isOne();
            assertThat(RegistryClient.failingFast(byUrl.settings()).schema(1)).isEqualTo(TEXT);
            assertThatThrownBy(
                            () -> RegistryClient.failingFast(wrong.settings()).schema(1))
                    .hasMessageContaining("401")
                    .hasMessageNotContaining("hunter2");
            assertThatThrownBy(
                            () -> RegistryClient.failingFast(at(server.url())).schema(1))
                    .hasMessageContainingAll("Refused", "certification path");
        }
    }

    private RegistryServer secured(Path store) throws Exception {
        Process keytool = new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "keytool")
                                .toString(),
                        "-genkeypair",
                        "-keyalg",
                        "EC",
                        "-dname",
                        "CN=registry",
                        "-ext",
                        "san=ip:127.0.0.1",
                        "-keystore",
                        store.toString(),
                        "-storepass",
                        "changeit")
                .start();
        assertThat(keytool.waitFor()).isZero();
        KeyManagerFactory keys = KeyManagerFactory.getInstance("PKIX");
        keys.init(KeyStore.getInstance(store.toFile(), "changeit".toCharArray()), "changeit".toCharArray());
        SSLContext tls = SSLContext.getInstance("TLS");
        tls.init(keys.getKeyManagers(), null, null);
        HttpsServer https = HttpsServer.create(new InetSocketAddress("127.0.0.1", 0), 0);
        https.setHttpsConfigurator(new HttpsConfigurator(tls));
        return new RegistryServer(folder, https, new BasicAuthenticator("registry") {
            @Override
            public boolean checkCredentials(String user, String password) {
                return user.equals("ada") && password.equals("p@ss");
            }
        });
    }
}
