package io.bidlake.connect;

import static org.assertj.core.api.Assertions.assertThat;

import io.bidlake.connect.fields.Selection;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.ServiceLoader;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.kafka.common.config.ConfigDef;
import org.apache.kafka.connect.components.Versioned;
import org.apache.kafka.connect.storage.Converter;
import org.apache.kafka.connect.transforms.Transformation;
import org.apache.kafka.connect.transforms.predicates.Predicate;
import org.junit.jupiter.api.Test;

class OptionsReferenceTest {
    private static final Path PAGE = Path.of("../docs/connectors.md");
    private static final Pattern SECTION = Pattern.compile("(?s)(<!-- options of (\\S+) -->\n).*?(<!-- end -->)");

    @Test
    void theReferenceIsWhatTheConfigDefsSay() throws IOException {
        String generated = SECTION.matcher(Files.readString(PAGE))
                .replaceAll(section ->
                        Matcher.quoteReplacement(section.group(1) + table(section.group(2)) + section.group(3)));
        if (Boolean.getBoolean("updateDocs")) {
            Files.writeString(PAGE, generated);
        }

        assertThat(PAGE).as("run with -DupdateDocs to regenerate").hasContent(generated);
    }

    @Test
    void everyPluginIsFoundByTheServiceLoaderHasAVersionAndIsDocumented() throws IOException {
        List<Object> plugins = Stream.of(Transformation.class, Predicate.class, Converter.class)
                .<Object>flatMap(type -> ServiceLoader.load(type).stream().map(ServiceLoader.Provider::get))
                .filter(plugin -> plugin.getClass().getName().startsWith("io.bidlake."))
                .toList();
        String page = Files.readString(PAGE);

        assertThat(plugins).hasSize(16).allSatisfy(plugin -> {
            assertThat(((Versioned) plugin).version()).isNotBlank();
            assertThat(page).contains("\n### " + plugin.getClass().getNestHost().getSimpleName() + "\n");
        });
    }

    /** What all masks have stands once, as the options of "masks". */
    private static String table(String className) {
        ConfigDef ofMasks = Selection.options();
        Map<String, ConfigDef.ConfigKey> options =
                new LinkedHashMap<>((className.equals("masks") ? ofMasks : options(className)).configKeys());
        if (!className.equals("masks") && options.keySet().containsAll(ofMasks.names())) {
            options.keySet().removeAll(ofMasks.names());
        }
        return options.values().stream()
                .map(option -> "| `" + option.name + "` | " + shownDefault(option) + " | "
                        + option.documentation.replace("|", "\\|") + " |\n")
                .collect(Collectors.joining("", "| Option | Default | Meaning |\n|---|---|---|\n", ""));
    }

    private static ConfigDef options(String className) {
        try {
            Object plugin = Class.forName("io.bidlake.connect." + className)
                    .getConstructor()
                    .newInstance();
            return (ConfigDef) plugin.getClass().getMethod("config").invoke(plugin);
        } catch (ReflectiveOperationException e) {
            throw new AssertionError(e);
        }
    }

    private static String shownDefault(ConfigDef.ConfigKey option) {
        if (!option.hasDefault()) {
            return "required";
        }
        return option.defaultValue == null || option.defaultValue.equals(List.of())
                ? ""
                : "`" + option.defaultValue + "`";
    }
}
