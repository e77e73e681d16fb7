package io.bidlake.cli;

import io.bidlake.services.CostSecrecy;
import io.bidlake.services.Deployment;
import io.bidlake.services.ProfileKeys;
import java.nio.file.Path;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** A command that works on the local stack, or on the services of a profile. */
abstract class DeploymentCommand implements Callable<Integer> {
    @Option(
            names = "--profile",
            paramLabel = "FILE",
            defaultValue = "${env:BIDLAKE_PROFILE}",
            order = 1000,
            description = "Work on the services in this file, not on the local stack. BIDLAKE_PROFILE.")
    private @Nullable Path profile;

    abstract int run(Deployment deployment) throws Exception;

    final Optional<String> profileOption() {
        return Optional.ofNullable(profile).map(file -> "--profile=" + file);
    }

    /** It follows the files as they change. */
    final CostSecrecy costSecrecy(Deployment deployment) {
        return new CostSecrecy(
                () -> profile == null ? LocalServices.stack().profile() : deployment.profile(), deployment::catalog);
    }

    final Deployment open() {
        return profile == null
                ? LocalServices.deployment(LocalServices.stack())
                : Deployment.of(ProfileKeys.load(profile));
    }

    @Override
    public final Integer call() throws Exception {
        try (Deployment deployment = open()) {
            return run(deployment);
        }
    }
}
