package io.bidlake.services;

import io.bidlake.settings.Profile;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.apache.iceberg.rest.HTTPClient;
import org.apache.iceberg.rest.auth.AuthSession;
import org.apache.iceberg.rest.auth.OAuth2Util;

/** Apache Polaris's management API, with the credentials that a profile has for its catalog. */
public final class PolarisApi {
    private static final String CATALOG_PATH = "/api/catalog";
    private static final String MANAGE_CONTENT = "CATALOG_MANAGE_CONTENT";
    private static final Map<String, String> STORAGE_TYPES =
            Map.of("s3", "S3", "s3a", "S3", "gs", "GCS", "abfs", "AZURE", "abfss", "AZURE");

    private final Profile profile;
    private final JsonHttp api;

    public PolarisApi(Profile profile) {
        String uri = profile.get("catalog.uri").replaceAll("/+$", "");
        if (!uri.endsWith(CATALOG_PATH)) {
            throw new Failure("For create.polaris.location, catalog.uri must be that of a Polaris, which ends in "
                    + CATALOG_PATH + ".");
        }
        Map<String, String> headers = profile.section("catalog.header.");
        headers.put("Authorization", "Bearer " + profile.find("catalog.token").orElseGet(() -> token(profile, uri)));
        this.profile = profile;
        this.api = new JsonHttp(
                "Polaris", uri.replaceFirst(CATALOG_PATH + "$", "/api/management/v1"), Duration.ofSeconds(30), headers);
    }

    private static String token(Profile profile, String uri) {
        try (HTTPClient client = HTTPClient.builder(Map.of())
                .uri(uri)
                .withAuthSession(AuthSession.EMPTY)
                .build()) {
            return OAuth2Util.fetchToken(
                            client,
                            profile.section("catalog.header."),
                            profile.get("catalog.credential"),
                            profile.find("catalog.scope").orElse("PRINCIPAL_ROLE:ALL"),
                            profile.find("catalog.oauth2-server-uri").orElse(uri + "/v1/oauth/tokens"),
                            Map.of())
                    .token();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public boolean hasCatalog(String name) {
        return api.call("GET", "/catalogs", null)
                .path("catalogs")
                .valueStream()
                .anyMatch(catalog -> catalog.path("name").asText().equals(name));
    }

    public void createCatalog(String name, String location) {
        String type = STORAGE_TYPES.get(location.replaceFirst("://.*", ""));
        if (type == null) {
            throw new Failure("create.polaris.location must start with s3://, gs:// or abfss://.");
        }
        Map<String, Object> storage = new TreeMap<>(Map.of("storageType", type, "allowedLocations", List.of(location)));
        profile.section("create.polaris.storage.")
                .forEach((field, value) ->
                        storage.put(field, value.matches("true|false") ? (Object) Boolean.valueOf(value) : value));
        Map<String, String> properties = profile.section("create.polaris.property.");
        properties.put("default-base-location", location);
        api.call(
                "POST",
                "/catalogs",
                Map.of(
                        "catalog",
                        Map.of(
                                "type",
                                "INTERNAL",
                                "name",
                                name,
                                "properties",
                                properties,
                                "storageConfigInfo",
                                storage)));
    }

    public boolean adminManagesContent(String catalog) {
        return api.call("GET", grants(catalog), null)
                .findValuesAsText("privilege")
                .contains(MANAGE_CONTENT);
    }

    public void letAdminManageContent(String catalog) {
        api.call("PUT", grants(catalog), Map.of("grant", Map.of("type", "catalog", "privilege", MANAGE_CONTENT)));
    }

    private static String grants(String catalog) {
        return "/catalogs/" + JsonHttp.segment(catalog) + "/catalog-roles/catalog_admin/grants";
    }
}
