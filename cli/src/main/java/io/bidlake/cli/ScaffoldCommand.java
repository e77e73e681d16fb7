package io.bidlake.cli;

import static java.util.Objects.requireNonNullElse;
import static java.util.Objects.requireNonNullElseGet;

import io.bidlake.provision.connector.DryRun;
import io.bidlake.provision.connector.RecordSource;
import io.bidlake.provision.connector.Scaffold;
import io.bidlake.schemas.registry.RegistryClient;
import io.bidlake.services.Deployment;
import io.bidlake.services.Failure;
import io.bidlake.services.Problems;
import io.bidlake.services.connect.ConnectorFile;
import io.bidlake.settings.TextFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.apache.avro.Schema;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "scaffold", description = "Writes a connector that lands a topic of any Avro schema in Iceberg.")
final class ScaffoldCommand extends DeploymentCommand {
    @Parameters(paramLabel = "SCHEMA", description = "An .avsc file, or a subject of the registry.")
    private String source = "";

    @Option(names = "--topic", description = "Default: the subject without -value, or the file's name.")
    private @Nullable String chosenTopic;

    @Option(names = "--table", description = "As namespace.table. Default: the topic, in db.")
    private @Nullable String chosenTable;

    @Option(
            names = {"-o", "--output"},
            paramLabel = "FILE",
            description = "- for standard output. Default: a new file in connectors/.")
    private @Nullable Path output;

    @Override
    int run(Deployment deployment) throws IOException {
        boolean isFile = source.endsWith(".avsc") || Files.isRegularFile(Path.of(source));
        Schema schema = isFile ? parse(Path.of(source)) : newest(deployment.registry());
        String topic = requireNonNullElseGet(
                chosenTopic,
                () -> isFile
                        ? Path.of(source).getFileName().toString().replaceFirst("\\.(avsc|json)$", "")
                        : source.replaceFirst("-value$", ""));
        String table = requireNonNullElse(
                chosenTable, "db." + topic.toLowerCase(Locale.ROOT).replaceAll("\\W", "_"));
        if (!topic.matches("[\\w.-]{1,200}") || !table.matches("[a-z0-9_]+\\.[a-z0-9_]+")) {
            throw new Failure(
                    "A --topic takes letters, digits and . _ -, and a --table is namespace.table in lower case.");
        }
        String name = table.replaceFirst("^db\\.", "").replaceAll("[._]", "-");
        String json = Scaffold.json(name, topic, table, schema);
        Path file = requireNonNullElse(
                output, Deployment.installationRoot().resolve("connectors").resolve(name + ".json"));
        List<String> faults = DryRun.of(
                        ConnectorFile.parse(file, json), Map.of(), RecordSource.of(subject -> List.of(schema)))
                .faults();
        if (!faults.isEmpty()) {
            throw new Failure("No table can take this schema as it is: " + String.join("; ", faults) + ".");
        }
        if (file.toString().equals("-")) {
            System.out.print(json);
        } else if (Files.exists(file)) {
            throw new Failure(file + " exists already; choose another --table or --output.");
        } else {
            Files.writeString(file, json, StandardOpenOption.CREATE_NEW);
            System.out.println("Wrote " + file + ", which lands " + topic + " in " + table
                    + ". Look at it with ./bidlake plan, then ./bidlake apply.");
        }
        return 0;
    }

    private static Schema parse(Path file) {
        String text = TextFiles.read(file);
        try {
            return new Schema.Parser().parse(text);
        } catch (RuntimeException e) {
            throw new Failure(
                    file + " is not an Avro schema: "
                            + Problems.describe(e).lines().findFirst().orElse(""),
                    e);
        }
    }

    private Schema newest(RegistryClient registry) {
        List<Schema> versions = registry.versions(source);
        if (versions.isEmpty()) {
            throw new Failure("There is no file " + source
                    + ", and the registry has no such subject; subjects usually end in -value.");
        }
        return versions.get(versions.size() - 1);
    }
}
