package io.bidlake.local.registry;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RegistryServerTest {
    private static final ObjectMapper JSON = new ObjectMapper();
    private static final String V1 = nested("{'name':'os','type':'string'}");

    @TempDir
    private Path folder;

    private RegistryServer server;

    private record Answer(int status, JsonNode body) {
        int errorCode() {
            return body.path("error_code").asInt();
        }
    }

    @BeforeEach
    void start() throws IOException {
        server = new RegistryServer(folder, 0);
    }

    @AfterEach
    void stop() {
        server.close();
    }

    private static String nested(String deviceFields) {
        return ("{'type':'record','name':'R','fields':[{'name':'device','default':null,'type':['null',{'type':'record','name':'D','fields':["
                        + deviceFields + "]}]}]}")
                .replace('\'', '"');
    }

    private Answer call(String method, String path, Map<String, String> body) throws Exception {
        HttpRequest request = HttpRequest.newBuilder(URI.create(server.url() + path))
                .method(method, HttpRequest.BodyPublishers.ofString(JSON.writeValueAsString(body)))
                .build();
        HttpResponse<String> response = HttpClient.newHttpClient().send(request, HttpResponse.BodyHandlers.ofString());
        return new Answer(response.statusCode(), JSON.readTree(response.body()));
    }

    private Answer register(String subject, String schema) throws Exception {
        return call("POST", "/subjects/" + subject + "/versions", Map.of("schema", schema));
    }

    @Test
    void oneSchemaHasOneIdInEverySubjectAndKeepsItOverARestart() throws Exception {
        int id = register("a", V1).body().path("id").asInt();
        assertThat(register("b", V1.replace(",", " , ")).body().path("id").asInt())
                .isEqualTo(id);

        server.close();
        start();

        assertThat(JSON.readTree(call("GET", "/schemas/ids/" + id, Map.of())
                        .body()
                        .path("schema")
                        .asText()))
                .isEqualTo(JSON.readTree(V1));
        assertThat(call("GET", "/subjects", Map.of()).body()).hasToString("[\"a\",\"b\"]");
        assertThat(register("a", V1).body().path("id").asInt()).isEqualTo(id);
        assertThat(call("GET", "/subjects/a/versions", Map.of()).body()).hasToString("[1]");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            {'name':'os','type':'int'}                               | device.os
            {'name':'os','type':'string'},{'name':'v','type':'int'}  | device.v
            """)
    void anIncompatibleSchemaIsRefusedWithTheFieldsName(String fields, String blamed) throws Exception {
        register("a", V1);

        Answer refusal = register("a", nested(fields));

        assertThat(refusal.status()).isEqualTo(409);
        assertThat(refusal.body().path("message").asText()).contains("'" + blamed + "'");
        assertThat(call("POST", "/compatibility/subjects/a/versions/latest", Map.of("schema", nested(fields)))
                        .body()
                        .path("is_compatible")
                        .asBoolean(true))
                .isFalse();
    }

    @ParameterizedTest
    @CsvSource({"NONE,200,200", "BACKWARD,200,200", "BACKWARD_TRANSITIVE,200,409", "FORWARD,409,409", "FULL,409,409"})
    void levelsDecideWhetherAFieldMayGoAndComeBackAsAnotherType(String level, int removal, int comeback)
            throws Exception {
        call("PUT", "/config/a", Map.of("compatibility", level));
        register("a", V1);

        assertThat(register("a", nested("")).status()).isEqualTo(removal);
        assertThat(register("a", nested("{'name':'os','type':'int','default':0}"))
                        .status())
                .isEqualTo(comeback);
    }

    @ParameterizedTest
    @CsvSource({
        "GET,/subjects/none/versions,40401",
        "GET,/subjects/a/versions/9,40402",
        "GET,/schemas/ids/9,40403",
        "GET,/schemas/ids/-1,40403",
        "GET,/config/a,40408",
        "POST,/subjects/a/versions,42201",
        "GET,/subjects/a/versions/x,42202",
        "PUT,/config,42203",
        "DELETE,/subjects/a?permanent=true,40405"
    })
    void errorsHaveConfluentsCodes(String method, String path, int code) throws Exception {
        register("a", V1);

        Answer error = call(method, path, Map.of("schema", "{"));

        assertThat(error.errorCode()).isEqualTo(code);
        assertThat(error.status()).isEqualTo(code / 100);
    }

    @Test
    void messagesOfADeletedSubjectStayReadable() throws Exception {
        int id = register("a", V1).body().path("id").asInt();

        assertThat(call("DELETE", "/subjects/a", Map.of()).body()).hasToString("[1]");

        assertThat(call("GET", "/subjects/a/versions", Map.of()).errorCode()).isEqualTo(40401);
        assertThat(call("GET", "/schemas/ids/" + id, Map.of()).status()).isEqualTo(200);
    }
}
