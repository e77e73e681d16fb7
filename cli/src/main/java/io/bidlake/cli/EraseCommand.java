package io.bidlake.cli;

import io.bidlake.cli.terminal.Progress;
import io.bidlake.cli.terminal.TextTable;
import io.bidlake.lake.erase.Erasure;
import io.bidlake.lake.erase.Person;
import io.bidlake.openrtb.reading.NotGiven;
import io.bidlake.services.Deployment;
import io.bidlake.services.Failure;
import io.bidlake.settings.TextFiles;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
        name = "erase",
        description =
                "Clears a person's ids, addresses and places in every table, and their payloads in the quarantine, for good. Counts and money stay. Safe to repeat.")
final class EraseCommand extends DeploymentCommand {
    @Option(names = "--user-id", paramLabel = "ID", description = "A user's id, as it was sent.")
    private List<String> userIds = new ArrayList<>();

    @Option(names = "--ifa", paramLabel = "ID", description = "A device's advertising id.")
    private List<String> deviceIds = new ArrayList<>();

    @Option(
            names = "--from",
            paramLabel = "FILE",
            description = "Ids of either kind, one to a line. This keeps them out of the shell's history.")
    private @Nullable Path file;

    @Option(
            names = "--key",
            paramLabel = "KEY_ID=FILE",
            description =
                    "The secret of a pseudonym key that no connector names by a variable which is set here, such as an earlier one.")
    private Map<String, Path> keyFiles = new HashMap<>();

    @Option(names = "--dry-run", description = "Check the ids, and say which undo it may make impossible.")
    private boolean dryRun;

    @Override
    int run(Deployment deployment) throws IOException {
        List<String> ids = Stream.of(
                        userIds.stream(), deviceIds.stream(), file == null ? Stream.<String>empty() : idsIn(file))
                .flatMap(Function.identity())
                .map(String::strip)
                .filter(id -> !id.isEmpty())
                .toList();
        if (ids.isEmpty()) {
            throw new Failure("Name someone with --user-id, --ifa or --from.");
        }
        if (ids.stream().anyMatch(id -> NotGiven.isNoId(id, false))) {
            throw new Failure(
                    "One of the ids is a placeholder, such as 0 or all zeros, which many people share. Nothing was changed.");
        }
        Map<String, String> variables = new HashMap<>(System.getenv());
        if (profileOption().isEmpty()) {
            variables.putAll(LocalServices.stack().secretVariables());
        }
        Set<Erasure.Key> keys =
                Erasure.connectorsKeys(deployment, variables).collect(Collectors.toCollection(HashSet::new));
        keyFiles.forEach((id, secret) -> keys.add(new Erasure.Key(id, secretIn(secret))));
        Erasure erasure = new Erasure(new Person(ids), keys);
        Erasure.warnings(deployment).forEach(TextTable::print);
        if (dryRun) {
            System.out.println("Nothing was changed.");
            return 0;
        }
        Progress.of(status -> erasure.run(deployment, status)).forEach(TextTable::print);
        return 0;
    }

    private static String secretIn(Path file) {
        String secret = TextFiles.read(file).strip();
        if (secret.isEmpty()) {
            throw new Failure(file + " is empty.");
        }
        return secret;
    }

    /** A heading or a second column would be searched for in the quarantine, and would clear strangers' payloads. */
    private static Stream<String> idsIn(Path file) {
        List<String> lines = TextFiles.read(file).lines().toList();
        return IntStream.range(0, lines.size())
                .mapToObj(index -> {
                    String id = lines.get(index).replaceAll("^[\\s\\h\"\\uFEFF]+|[\\s\\h\",;\\x1a]+$", "");
                    if (id.matches("(?s).*[\\s\\h,;|\"].*|\\d[.,]\\d+E\\+\\d+")) {
                        throw new Failure(
                                file + ", line " + (index + 1) + " is not one whole id. Nothing was changed.");
                    }
                    return id;
                })
                .filter(id -> !id.matches("(?i)(?:user|device)?[_-]?(?:id|ifa)s?"))
                .distinct();
    }
}
