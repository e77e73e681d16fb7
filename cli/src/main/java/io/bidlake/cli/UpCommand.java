package io.bidlake.cli;

import io.bidlake.cli.terminal.Interruption;
import io.bidlake.local.LocalStack;
import io.bidlake.services.Deployment;
import java.io.IOException;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(name = "up", description = "Starts whatever is not running, applies, and returns when all is ready.")
final class UpCommand implements Callable<Integer> {
    @Option(names = "--no-connectors", description = "Leave the connectors as they are, to deploy them yourself.")
    private boolean noConnectors;

    @Option(names = "--no-job", description = "Do not start the job, to run it yourself.")
    private boolean noJob;

    @Override
    public Integer call() throws IOException {
        LocalStack stack = LocalServices.stack();
        try (Deployment deployment = LocalServices.deployment(stack)) {
            try (Interruption unused = new Interruption(stack::abandon)) {
                new StackStart(stack, deployment).run(!noJob, !noConnectors);
            } catch (RuntimeException e) {
                stack.abandon();
                throw e;
            }
            System.out.println(
                    "The stack is up, with its data in " + stack.home().root() + ". Stop it with ./bidlake down.");
        }
        return 0;
    }
}
