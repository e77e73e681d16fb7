package io.bidlake.cli;

import io.bidlake.cli.terminal.Progress;
import io.bidlake.local.Service;
import java.util.EnumSet;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;

@Command(name = "down", description = "Stops the local stack. Its data stays.")
final class DownCommand implements Callable<Integer> {
    @Override
    public Integer call() {
        try (Progress unused = new Progress(() -> "Stopping the services")) {
            LocalServices.stack().stop(EnumSet.allOf(Service.class));
        }
        System.out.println("The stack is down.");
        return 0;
    }
}
