package io.bidlake.settings;

import static java.util.Objects.requireNonNull;

import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.kafka.common.config.ConfigException;
import org.apache.kafka.common.config.ConfigTransformer;
import org.apache.kafka.common.config.provider.ConfigProvider;
import org.apache.kafka.common.config.provider.DirectoryConfigProvider;
import org.apache.kafka.common.config.provider.EnvVarConfigProvider;
import org.apache.kafka.common.config.provider.FileConfigProvider;

/** Fills {@code ${env:NAME}} and its like with Kafka's own providers, so that they mean here what they do in a worker. */
public final class Placeholders {
    private static final Pattern OURS = Pattern.compile("\\$\\{(env|file|directory):[^}]*}");

    private Placeholders() {}

    public static boolean areIn(String value) {
        return OURS.matcher(value).find();
    }

    public static boolean isOne(String value) {
        return OURS.matcher(value).matches();
    }

    /** Throws, naming the setting, if one has no value. Those of other providers are left for whoever reads it. */
    public static String fill(String key, String value) {
        if (!areIn(value)) {
            return value;
        }
        Map<String, ConfigProvider> providers = Map.of(
                "env", new EnvVarConfigProvider(),
                "file", new FileConfigProvider(),
                "directory", new DirectoryConfigProvider());
        providers.values().forEach(provider -> provider.configure(Map.of()));
        ConfigTransformer transformer = new ConfigTransformer(providers);
        return OURS.matcher(value)
                .replaceAll(found -> Matcher.quoteReplacement(valueOf(key, found.group(), transformer)));
    }

    private static String valueOf(String key, String placeholder, ConfigTransformer transformer) {
        String problem = key + " takes " + placeholder;
        try {
            String value = requireNonNull(
                    transformer.transform(Map.of(key, placeholder)).data().get(key));
            if (value.equals(placeholder)) {
                throw new IllegalArgumentException(problem + ", which is not set");
            }
            return value;
        } catch (ConfigException e) {
            throw new IllegalArgumentException(problem + ", which cannot be read", e);
        }
    }
}
