package io.bidlake.cli;

import io.bidlake.local.Installation;
import io.bidlake.local.LocalStack;
import io.bidlake.local.Service;
import io.bidlake.services.Backend;
import io.bidlake.services.Deployment;
import io.bidlake.services.Supervisor;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** The local stack, as the commands see any deployment. */
public final class LocalServices implements Supervisor {
    private final LocalStack stack;

    private LocalServices(LocalStack stack) {
        this.stack = stack;
    }

    static LocalStack stack() {
        return stack(System.getenv());
    }

    /** The one that these variables describe. */
    public static LocalStack stack(Map<String, String> environment) {
        return new LocalStack(Installation.at(Deployment.installationRoot()), environment);
    }

    public static Deployment deployment(LocalStack stack) {
        System.setProperty("aws.disableEc2Metadata", "true");
        return new Deployment(stack.profile(), new LocalServices(stack));
    }

    @Override
    public Optional<String> outage(Backend backend) {
        return stack.outage(Service.valueOf(backend.name()));
    }

    @Override
    public Report report() {
        List<ServiceState> processes = new ArrayList<>();
        List<String> problems = new ArrayList<>();
        Set<Backend> away = EnumSet.allOf(Backend.class);
        for (Service service : Service.values()) {
            LocalStack.State state = stack.state(service);
            processes.add(new ServiceState(
                    service.label(),
                    state.name().toLowerCase(Locale.ROOT),
                    stack.pid(service).orElse(null),
                    stack.url(service)));
            if (state == LocalStack.State.NOT_READY) {
                problems.add("The " + service.label() + " service is starting or does not answer; see "
                        + stack.home().log(service) + ".");
            } else if (!service.needsTrino() || stack.canRunTrino()) {
                stack.outage(service).ifPresent(problems::add);
            }
            // A job that is restarting still has its counts to show.
            if (state == LocalStack.State.RUNNING || (service == Service.JOB && state == LocalStack.State.NOT_READY)) {
                away.removeIf(backend -> backend.name().equals(service.name()));
            }
        }
        boolean isDown = processes.stream().allMatch(process -> process.state().equals("stopped"));
        return new Report(processes, isDown ? List.of("The stack is down; run ./bidlake up.") : problems, away);
    }
}
