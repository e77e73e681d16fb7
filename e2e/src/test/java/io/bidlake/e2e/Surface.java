package io.bidlake.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.bidlake.local.Service;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;

/** Every name that users can build on, as a running build of the product gives them. */
final class Surface {
    /** With a size that every release exceeds, so that a list that is misread cannot pass for complete. */
    enum Kind {
        COMMANDS(15),
        FLAGS(100),
        JOB_FLAGS(15),
        API(300),
        COLUMNS(300),
        STATUS_FIELDS(25),
        PLUGIN_OPTIONS(60),
        MONITOR_METRICS(20),
        API_METRICS(3),
        CLASSES(3);

        final int floor;

        Kind(int floor) {
            this.floor = floor;
        }
    }

    // Descriptions name flags and commands too, but are indented further.
    private static final Pattern COMMAND = Pattern.compile("(?m)^  ([a-z][\\w-]*)");
    private static final Pattern OPTION = Pattern.compile("(?m)^ {2,6}((?:--?[\\w-]+(?:, )?)+)");
    private static final Pattern METRIC = Pattern.compile("(?m)^# TYPE (bidlake_\\w+ \\w+)");
    private static final Pattern SAMPLE = Pattern.compile("(?m)^(bidlake_\\w+)\\{(.*)}");
    private static final Pattern LABEL = Pattern.compile("(\\w+)=\"[^\"]*\"");

    private final Map<Kind, Set<String>> names = new EnumMap<>(Kind.class);

    private Surface() {}

    /**
     * Some of the job's metrics appear only with what they count, so the stack must have had traffic of all kinds.
     *
     * @param command that which has started the stack
     */
    static Surface of(Shell command, Stack stack) throws IOException {
        Surface surface = new Surface();
        surface.addCommands(command, List.of());
        surface.add(
                Kind.JOB_FLAGS,
                flags(command.bidlake("job", "--", "--help").ok().out()));
        JsonNode api = stack.get(Service.API, "/openapi.json");
        surface.add(Kind.API, OpenApiNames.of(api));
        surface.add(
                Kind.COLUMNS,
                stack
                        .lines("SELECT table_schema, table_name, column_name FROM information_schema.columns"
                                + " WHERE table_schema IN ('db', 'quarantine')")
                        .stream());
        surface.add(Kind.PLUGIN_OPTIONS, pluginOptions(stack));
        // Flink gathers its metrics only once they have been asked for.
        Stack.eventually()
                .untilAsserted(() -> assertThat(stack.metrics())
                        .contains("bidlake_job_rejected", "bidlake_job_unmatched", "bidlake_job_late"));
        surface.add(Kind.MONITOR_METRICS, metrics(stack.metrics()));
        // The API has no freshness until it has measured one.
        surface.add(
                Kind.API_METRICS,
                metrics(Stack.eventually()
                        .until(
                                () -> new Api(stack).text("/metrics"),
                                text -> text.contains("\nbidlake_api_freshness"))));
        surface.add(
                Kind.STATUS_FIELDS,
                fields("", Json.parse(command.bidlake("status", "--json").out())));
        Path root = command.script().getParent();
        surface.addClasses(root.resolve("enrich-job/target/bidlake-job.jar"), "EnrichJob|RocksDbOptions");
        surface.addClasses(root.resolve("schemas/target/bidlake-schemas.jar"), "AvroSerializer|AvroDeserializer");
        return surface;
    }

    Set<String> names(Kind kind) {
        return names.computeIfAbsent(kind, unused -> new TreeSet<>());
    }

    private void add(Kind kind, Stream<String> more) {
        more.forEach(names(kind)::add);
    }

    private void addCommands(Shell command, List<String> words) {
        String help = command.bidlake(
                        Stream.concat(words.stream(), Stream.of("--help")).toArray())
                .ok()
                .out();
        String name = String.join(" ", words);
        names(Kind.COMMANDS).add(name);
        add(Kind.FLAGS, flags(help).map(flag -> name + " " + flag));
        int list = help.indexOf("\nCommands:");
        matches(COMMAND, list < 0 ? "" : help.substring(list)).forEach(child -> {
            List<String> longer = new ArrayList<>(words);
            longer.add(child);
            addCommands(command, longer);
        });
    }

    private static Stream<String> flags(String help) {
        return matches(OPTION, help).flatMap(spellings -> Stream.of(spellings.split(", ")));
    }

    /** Each of our transforms, predicates and converters that the worker has loaded, and each of their options. */
    private static Stream<String> pluginOptions(Stack stack) {
        return stack.get(Service.CONNECT, "/connector-plugins?connectorsOnly=false").findValuesAsText("class").stream()
                .filter(plugin -> plugin.startsWith("io.bidlake."))
                .flatMap(plugin -> Stream.concat(
                        Stream.of(plugin),
                        stack.get(Service.CONNECT, "/connector-plugins/" + plugin + "/config")
                                .valueStream()
                                .map(option ->
                                        plugin + " " + option.path("name").asText())));
    }

    /** With their types and labels, on which queries depend as much. */
    private static Stream<String> metrics(String text) {
        return Stream.concat(
                matches(METRIC, text),
                SAMPLE.matcher(text)
                        .results()
                        .flatMap(sample ->
                                matches(LABEL, sample.group(2)).map(label -> sample.group(1) + "{" + label + "}")));
    }

    private static Stream<String> fields(String path, JsonNode node) {
        return node.isArray()
                ? node.valueStream().flatMap(item -> fields(path + "[]", item))
                : node.propertyStream().flatMap(field -> {
                    String name = path + "." + field.getKey();
                    return Stream.concat(Stream.of(name), fields(name, field.getValue()));
                });
    }

    private void addClasses(Path jar, String simpleNames) throws IOException {
        try (ZipFile zip = new ZipFile(jar.toFile())) {
            add(
                    Kind.CLASSES,
                    zip.stream()
                            .map(ZipEntry::getName)
                            .filter(entry -> entry.matches("io/bidlake/.*/(" + simpleNames + ")\\.class")));
        }
    }

    private static Stream<String> matches(Pattern pattern, String text) {
        return pattern.matcher(text).results().map(match -> match.group(1));
    }
}
