package io.bidlake.settings;

import java.io.IOException;
import java.io.Reader;
import java.io.StringReader;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.Properties;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Where the services are, as properties. The keys that start with {@code kafka.} are settings of Kafka's clients, those
 * with {@code registry.} settings of Confluent's registry client, and those with {@code catalog.} Iceberg's. A value's
 * placeholders are filled when it is asked for, so a program needs only the secrets that it uses.
 */
public record Profile(Map<String, String> settings) {
    public static final String BOOTSTRAP_SERVERS = "kafka.bootstrap.servers";
    public static final String REGISTRY_URL = "registry.schema.registry.url";

    public static final String DEFAULT_JOB_NAME = "bidlake-enrich";
    public static final String DEFAULT_JOIN_WAIT = "6s";

    public static Profile load(Path file) {
        Properties properties = new Properties();
        try (Reader text = new StringReader(TextFiles.read(file))) {
            properties.load(text);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        Map<String, String> settings = new TreeMap<>();
        properties
                .stringPropertyNames()
                .forEach(key -> settings.put(key, properties.getProperty(key).strip()));
        return new Profile(settings);
    }

    /** This profile with one setting replaced, unless the value is null. */
    public Profile with(String key, @Nullable String value) {
        Map<String, String> changed = new TreeMap<>(settings);
        if (value != null) {
            changed.put(key, value);
        }
        return new Profile(changed);
    }

    public Optional<String> find(String key) {
        return Optional.ofNullable(settings.get(key)).map(value -> Placeholders.fill("The profile's " + key, value));
    }

    public String get(String key) {
        return find(key).orElseThrow(() -> new IllegalArgumentException("The profile does not set " + key));
    }

    /** The file that a key names, unless it is in a store that only the job can read. */
    public Optional<Path> file(String key) {
        return find(key).filter(location -> !location.contains(":/")).map(Path::of);
    }

    public String jobName() {
        return find("job.name").orElse(DEFAULT_JOB_NAME);
    }

    public Duration joinWait() {
        return Durations.parse(find("job.join-wait").orElse(DEFAULT_JOIN_WAIT));
    }

    public String trinoCatalog() {
        return find("trino.catalog").orElse("iceberg");
    }

    public Properties kafka() {
        Properties kafka = new Properties();
        kafka.putAll(section("kafka."));
        return kafka;
    }

    public Map<String, String> registry() {
        return section("registry.");
    }

    /** The settings under the prefix, without it. */
    public Map<String, String> section(String prefix) {
        Map<String, String> section = asWritten(prefix);
        section.replaceAll((key, value) -> Placeholders.fill("The profile's " + prefix + key, value));
        return section;
    }

    /** The same, with their placeholders. */
    public Map<String, String> asWritten(String prefix) {
        Map<String, String> section = new TreeMap<>();
        settings.forEach((key, value) -> {
            if (key.startsWith(prefix)) {
                section.put(key.substring(prefix.length()), value);
            }
        });
        return section;
    }

    /** Keys only, because values may be secrets. */
    @Override
    public String toString() {
        return settings.keySet().toString();
    }
}
