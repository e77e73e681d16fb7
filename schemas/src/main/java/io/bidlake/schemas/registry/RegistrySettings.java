package io.bidlake.schemas.registry;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URI;
import java.net.URISyntaxException;
import java.net.URL;
import java.time.Duration;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import org.apache.kafka.common.config.AbstractConfig;
import org.apache.kafka.common.config.ConfigDef;
import org.apache.kafka.common.config.ConfigDef.Importance;
import org.apache.kafka.common.config.ConfigDef.Type;
import org.apache.kafka.common.config.ConfigException;
import org.apache.kafka.common.config.types.Password;
import org.jspecify.annotations.Nullable;

/** How to reach a registry, under the setting names of Confluent's client. */
public final class RegistrySettings extends AbstractConfig {
    public static final String URL = "schema.registry.url";
    public static final String AUTO_REGISTER = "auto.register.schemas";

    private static final String CREDENTIALS_SOURCE = "basic.auth.credentials.source";
    private static final String USER_INFO = "basic.auth.user.info";
    private static final String BEARER_TOKEN = "bearer.auth.token";
    private static final String REFUSAL_TIMEOUT = "refusal.timeout.ms";
    static final String SSL = "schema.registry.ssl.";

    public RegistrySettings(Map<String, ?> settings) {
        super(definition(), settings, false);
    }

    public static ConfigDef definition() {
        return new ConfigDef()
                .define(URL, Type.LIST, Importance.HIGH, "Registry URLs, tried in turn.")
                .define(
                        AUTO_REGISTER,
                        Type.BOOLEAN,
                        true,
                        Importance.MEDIUM,
                        "When writing, register a schema that the subject lacks, instead of failing.")
                .define(
                        CREDENTIALS_SOURCE,
                        Type.STRING,
                        "URL",
                        ConfigDef.ValidString.in("URL", "USER_INFO"),
                        Importance.MEDIUM,
                        "Where basic-auth credentials come from: the URL itself, or `basic.auth.user.info`.")
                .define(USER_INFO, Type.PASSWORD, null, Importance.MEDIUM, "`user:password`.")
                .define(BEARER_TOKEN, Type.PASSWORD, null, Importance.LOW, "A static bearer token.")
                .define(
                        REFUSAL_TIMEOUT,
                        Type.LONG,
                        60_000,
                        ConfigDef.Range.atLeast(0),
                        Importance.LOW,
                        "How long the registry may refuse a call before a sink's task or the job fails.")
                .define(
                        SSL + "truststore.location",
                        Type.STRING,
                        null,
                        Importance.LOW,
                        "Certificates to trust instead of the JVM's.")
                .define(
                        SSL + "truststore.password",
                        Type.PASSWORD,
                        null,
                        Importance.LOW,
                        "Password of the trust store.")
                .define(SSL + "truststore.type", Type.STRING, "JKS", Importance.LOW, "`JKS`, `PKCS12` or `PEM`.")
                .define(
                        SSL + "keystore.location",
                        Type.STRING,
                        null,
                        Importance.LOW,
                        "The client's certificate, for mutual TLS.")
                .define(SSL + "keystore.password", Type.PASSWORD, null, Importance.LOW, "Password of the key store.")
                .define(SSL + "keystore.type", Type.STRING, "JKS", Importance.LOW, "`JKS` or `PKCS12`.")
                .define(
                        SSL + "key.password",
                        Type.PASSWORD,
                        null,
                        Importance.LOW,
                        "Password of the key, if not the store's.");
    }

    public boolean autoRegister() {
        return getBoolean(AUTO_REGISTER);
    }

    Duration refusalTimeout() {
        return Duration.ofMillis(getLong(REFUSAL_TIMEOUT));
    }

    /** One registry server. The address holds no credentials, so it is safe to log. */
    record Server(String address, @Nullable String authorization) {}

    List<Server> servers() {
        if (getList(URL).isEmpty()) {
            throw new ConfigException(URL + " is empty");
        }
        return getList(URL).stream().map(this::server).toList();
    }

    private Server server(String url) {
        URI uri = parse(url);
        String address = uri.getRawUserInfo() == null ? url : url.replace(uri.getRawUserInfo() + "@", "");
        return new Server(address.replaceAll("/+$", ""), authorization(uri));
    }

    private static URI parse(String url) {
        // The URL may hold a password, so errors leave it out.
        String problem = URL + " must be a list of http:// or https:// URLs";
        try {
            URI uri = new URI(url);
            if (uri.getHost() == null || !List.of("http", "https").contains(String.valueOf(uri.getScheme()))) {
                throw new ConfigException(problem);
            }
            return uri;
        } catch (URISyntaxException e) {
            throw new ConfigException(problem);
        }
    }

    private @Nullable String authorization(URI uri) {
        Password token = getPassword(BEARER_TOKEN);
        if (token != null && !token.value().isEmpty()) {
            return "Bearer " + token.value();
        }
        String userInfo = uri.getUserInfo();
        if (getString(CREDENTIALS_SOURCE).equals("USER_INFO")) {
            Password configured = getPassword(USER_INFO);
            if (configured == null) {
                throw new ConfigException(CREDENTIALS_SOURCE + "=USER_INFO needs " + USER_INFO);
            }
            userInfo = configured.value();
        }
        return userInfo == null || userInfo.isEmpty()
                ? null
                : "Basic " + Base64.getEncoder().encodeToString(userInfo.getBytes(UTF_8));
    }
}
