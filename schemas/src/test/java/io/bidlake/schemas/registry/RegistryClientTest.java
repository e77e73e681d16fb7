package io.bidlake.schemas.registry;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import com.sun.net.httpserver.BasicAuthenticator;
import com.sun.net.httpserver.HttpsConfigurator;
import com.sun.net.httpserver.HttpsServer;
import io.bidlake.local.registry.RegistryServer;
import io.bidlake.schemas.registry.RegistryException.Kind;
import io.bidlake.settings.Profile;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.security.KeyStore;
import java.util.Map;
import java.util.concurrent.atomic.AtomicReference;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import org.apache.avro.Schema;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RegistryClientTest {
    private static final Schema TEXT = Schema.create(Schema.Type.STRING);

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
                    .hasMessageContaining("certification path");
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
