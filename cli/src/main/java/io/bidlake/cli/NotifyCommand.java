package io.bidlake.cli;

import io.bidlake.cli.terminal.Tries;
import io.bidlake.services.Deployment;
import io.bidlake.watch.notifications.Notice;
import io.bidlake.watch.notifications.Receiver;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
        name = "notify",
        description = "Sends a test message to the receivers in config/notifications.json. Exits 1 if one fails.")
final class NotifyCommand extends DeploymentCommand {
    @Parameters(paramLabel = "RECEIVER", description = "Their names. Default: all.")
    private List<String> names = new ArrayList<>();

    @Override
    int run(Deployment deployment) {
        Notice test = Notice.test();
        Tries tries = new Tries();
        Receiver.FILE
                .named(deployment.profile(), names)
                .forEach((name, receiver) ->
                        receiver.channels().forEach(channel -> tries.make(name, () -> channel.send(test))));
        return tries.exitCode();
    }
}
