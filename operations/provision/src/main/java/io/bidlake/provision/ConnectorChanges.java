package io.bidlake.provision;

import io.bidlake.provision.connector.DryRun;
import io.bidlake.services.Failure;
import io.bidlake.services.Polling;
import io.bidlake.services.connect.ConnectApi;
import io.bidlake.services.connect.ConnectorFile;
import io.bidlake.services.connect.Secrets;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Connectors as their files have them. One that has no file is left alone. */
final class ConnectorChanges {
    private static final Duration START_PATIENCE = Duration.ofMinutes(2);

    private ConnectorChanges() {}

    static List<Change> of(ConnectApi connect, List<DryRun> connectors) {
        Map<String, ConnectApi.Connector> deployed = connect.connectors();
        List<Change> changes = new ArrayList<>();
        for (DryRun connector : connectors) {
            ConnectorFile file = connector.file();
            ConnectApi.Connector present = deployed.get(file.name());
            if (present == null) {
                changes.add(
                        new Change("create connector " + file.name(), () -> connect.put(file.name(), file.config())));
            } else if (!present.config().equals(file.config())) {
                changes.add(new Change(
                        "update connector " + file.name() + difference(present.config(), file.config()),
                        () -> connect.put(file.name(), file.config())));
            } else if (present.hasFailed()) {
                changes.add(new Change(
                        "restart connector " + file.name() + ", which has failed",
                        () -> connect.restartFailed(file.name())));
            }
        }
        return changes;
    }

    private static String difference(Map<String, String> deployed, Map<String, String> wanted) {
        return Stream.concat(deployed.keySet().stream(), wanted.keySet().stream())
                .distinct()
                .sorted()
                .filter(option -> !Objects.equals(deployed.get(option), wanted.get(option)))
                .map(option -> "\n    " + option + ": " + Secrets.shown(option, deployed.get(option)) + " -> "
                        + Secrets.shown(option, wanted.get(option)))
                .collect(Collectors.joining());
    }

    static void awaitRunning(ConnectApi connect, List<DryRun> connectors) {
        Polling.until(
                () -> notRunning(connect, connectors).stream().allMatch(ConnectApi.Connector::hasFailed),
                START_PATIENCE);
        // A failure may be left over from before the change, so it is given a moment to clear.
        if (!Polling.until(() -> notRunning(connect, connectors).isEmpty(), Duration.ofSeconds(10))) {
            throw new Failure(notRunning(connect, connectors).stream()
                    .map(connector -> "Connector " + connector.name()
                            + (connector.hasFailed() ? " has failed: " + connector.failure() : " is still starting."))
                    .collect(Collectors.joining("\n")));
        }
    }

    private static List<ConnectApi.Connector> notRunning(ConnectApi connect, List<DryRun> connectors) {
        Map<String, ConnectApi.Connector> deployed = connect.connectors();
        return connectors.stream()
                .map(connector -> connector.file().name())
                .map(name -> deployed.getOrDefault(name, new ConnectApi.Connector(name, Map.of(), "STARTING", "")))
                .filter(connector -> connector.hasFailed() || connector.state().equals("STARTING"))
                .toList();
    }
}
