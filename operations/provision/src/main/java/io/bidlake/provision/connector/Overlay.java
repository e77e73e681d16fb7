package io.bidlake.provision.connector;

import static java.util.Objects.requireNonNull;

import io.bidlake.schemas.registry.RegistrySettings;
import io.bidlake.services.Failure;
import io.bidlake.services.connect.ConnectorConfig;
import io.bidlake.services.connect.ConnectorFile;
import io.bidlake.services.connect.Secrets;
import io.bidlake.settings.Profile;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Points a connector at a profile's services, so that one file serves every deployment. Placeholders stay as they are
 * written, for the worker's own config providers.
 */
public record Overlay(Profile profile) {
    private static final String WORKER = "worker.";
    private static final String CATALOG = "iceberg.catalog.";

    /** The workers' variables, as far as they can be known here. */
    public Map<String, String> variables() {
        Map<String, String> variables = new HashMap<>(System.getenv());
        variables.putAll(profile.section(WORKER));
        return variables;
    }

    /** Workers whose own variables point at the services take a file as it stands. */
    public ConnectorFile over(ConnectorFile file) {
        if (!profile.asWritten(WORKER).isEmpty()) {
            return file;
        }
        ConnectorConfig own = new ConnectorConfig(file.config());
        Map<String, String> config = new LinkedHashMap<>(file.config());
        Map<String, String> keysByOption = new TreeMap<>();
        if (!own.get("value.converter." + RegistrySettings.URL).isEmpty()) {
            map("registry.", "value.converter.", keysByOption);
        }
        if (own.isIcebergSink()) {
            // A catalog such as Glue has no address, and a REST catalog may have no warehouse.
            config.entrySet()
                    .removeIf(option -> option.getKey().startsWith(CATALOG)
                            && option.getValue().startsWith("${env:BIDLAKE_CATALOG_"));
            if (profile.settings().containsKey("catalog.catalog-impl")) {
                config.remove(CATALOG + "type");
            }
            map("catalog.", CATALOG, keysByOption);
            map("kafka.", "iceberg.kafka.", keysByOption);
        }
        map("connector.", "", keysByOption);
        keysByOption.forEach((option, key) -> config.compute(option, (unused, before) -> valueFor(option, key)));
        return new ConnectorFile(file.path(), file.name(), config);
    }

    private void map(String section, String prefix, Map<String, String> keysByOption) {
        profile.asWritten(section).keySet().forEach(name -> keysByOption.put(prefix + name, section + name));
    }

    /** Null for an empty value, which takes the option out. */
    private @Nullable String valueFor(String option, String key) {
        String value = requireNonNull(profile.settings().get(key));
        if (Secrets.isLiteral(option, value)) {
            throw new Failure("The profile's " + key
                    + " is a secret, and anyone who can reach Connect could read it in a connector. "
                    + "Write it as ${env:BIDLAKE_SOME_NAME}, and set that variable here and for the workers.");
        }
        return value.isEmpty() ? null : value;
    }
}
