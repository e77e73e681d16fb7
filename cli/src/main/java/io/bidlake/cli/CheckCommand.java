package io.bidlake.cli;

import io.bidlake.cli.terminal.Progress;
import io.bidlake.cli.terminal.TextTable;
import io.bidlake.services.Deployment;
import io.bidlake.services.connect.Secrets;
import io.bidlake.settings.Profile;
import io.bidlake.watch.Connections;
import java.util.List;
import java.util.TreeMap;
import picocli.CommandLine.Command;

@Command(
        name = "check",
        description =
                "Prints the settings in force, with secrets hidden, and tries each connection. Exits 1 if one fails.")
final class CheckCommand extends DeploymentCommand {
    @Override
    int run(Deployment deployment) {
        Profile profile = deployment.profile();
        TextTable settings = new TextTable("setting", "value");
        new TreeMap<>(profile.settings()).forEach((key, written) -> settings.add(key, shown(profile, key, written)));
        System.out.println(settings + "\n");

        List<Connections.Outcome> outcomes;
        try (Progress unused = new Progress(() -> "Trying the connections")) {
            outcomes = new Connections(deployment).tryAll();
        }
        TextTable connections = new TextTable("service", "result", "detail");
        outcomes.forEach(outcome -> connections.add(outcome.service(), outcome.result(), outcome.detail()));
        System.out.println(connections);
        return outcomes.stream().anyMatch(outcome -> outcome.result() == Connections.Result.FAILED) ? 1 : 0;
    }

    private static String shown(Profile profile, String key, String written) {
        try {
            // The workers fill the placeholders of a connector's options.
            String value = key.startsWith("connector.") ? written : profile.get(key);
            return !Secrets.isSecret(key, value) ? value : Secrets.isLiteral(key, written) ? "(hidden)" : written;
        } catch (IllegalArgumentException e) {
            return Secrets.shown(key, written) + " (not set here)";
        }
    }
}
