package io.bidlake.services;

import static java.util.Objects.requireNonNullElse;

import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import org.apache.iceberg.rest.RESTClient;
import org.apache.iceberg.rest.auth.AuthConfig;
import org.apache.iceberg.rest.auth.AuthProperties;
import org.apache.iceberg.rest.auth.AuthSession;
import org.apache.iceberg.rest.auth.OAuth2Manager;
import org.apache.iceberg.rest.auth.OAuth2Properties;
import org.apache.iceberg.rest.auth.OAuth2Util;
import org.apache.iceberg.rest.responses.OAuthTokenResponse;

/**
 * Gets an OAuth2 token when a request needs one. Iceberg renews its own on a timer, which it never sets again after one
 * failure, so that its client is refused for good.
 */
public final class CatalogSignIn extends OAuth2Manager {
    private static final int UNSTATED_LIFE_SECONDS = 60;

    /** Iceberg calls this by reflection. */
    public CatalogSignIn(String name) {
        super(name);
    }

    /** Only client credentials can get a new token once the last has expired. */
    static void useIfPossible(Map<String, String> settings) {
        if (!settings.getOrDefault(OAuth2Properties.CREDENTIAL, "").isEmpty()
                && settings.getOrDefault(AuthProperties.AUTH_TYPE, AuthProperties.AUTH_TYPE_OAUTH2)
                        .equalsIgnoreCase(AuthProperties.AUTH_TYPE_OAUTH2)) {
            settings.put(AuthProperties.AUTH_TYPE, CatalogSignIn.class.getName());
        }
    }

    @Override
    public OAuth2Util.AuthSession catalogSession(RESTClient client, Map<String, String> properties) {
        // Closing it stops its timer.
        try (OAuth2Util.AuthSession timed = super.catalogSession(client, properties)) {
            return new OnDemand(client.withAuthSession(AuthSession.EMPTY), timed.config());
        }
    }

    private static final class OnDemand extends OAuth2Util.AuthSession {
        private final RESTClient client;
        private String token = "";
        private Instant renewal = Instant.MIN;

        OnDemand(RESTClient client, AuthConfig config) {
            super(Map.of(), config);
            this.client = client;
        }

        @Override
        public Map<String, String> headers() {
            return OAuth2Util.authHeaders(token());
        }

        @Override
        public synchronized String token() {
            Instant now = Instant.now();
            if (now.isAfter(renewal)) {
                OAuthTokenResponse answer = OAuth2Util.fetchToken(
                        client, Map.of(), credential(), scope(), oauth2ServerUri(), optionalOAuthParams());
                Duration life =
                        Duration.ofSeconds(requireNonNullElse(answer.expiresInSeconds(), UNSTATED_LIFE_SECONDS));
                token = answer.token();
                renewal = now.plus(life.dividedBy(2));
            }
            return token;
        }
    }
}
