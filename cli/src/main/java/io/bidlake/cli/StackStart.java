package io.bidlake.cli;

import io.bidlake.books.BookTable;
import io.bidlake.cli.terminal.Progress;
import io.bidlake.local.LocalStack;
import io.bidlake.local.PortClaim;
import io.bidlake.local.Service;
import io.bidlake.local.TrinoJdk;
import io.bidlake.provision.Change;
import io.bidlake.provision.Plan;
import io.bidlake.services.Deployment;
import io.bidlake.services.landing.Landings;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;

/** Brings the local stack up, each step as soon as what it needs is ready. */
final class StackStart {
    private final Deployment deployment;
    private final LocalStack stack;
    private volatile String status = "Starting the services";

    StackStart(LocalStack stack, Deployment deployment) {
        this.deployment = deployment;
        this.stack = stack;
    }

    void run(boolean withJob, boolean withConnectors) {
        Set<Service> services = EnumSet.allOf(Service.class);
        if (!withJob) {
            services.remove(Service.JOB);
        }
        if (!stack.canRunTrino()) {
            services.removeIf(Service::needsTrino);
            Progress.say(TrinoJdk.HOW_TO_GET);
        }
        try (Progress unused = new Progress(() -> status);
                PortClaim unusedClaim = stack.claimPorts(services)) {
            stack.start(services.stream()
                    .filter(service -> !List.of(Service.JOB, Service.API, Service.MONITOR, Service.COLLECTOR)
                            .contains(service))
                    .toList());
            await(Service.KAFKA, Service.REGISTRY);
            status = "Checking the connectors";
            Plan plan = new Plan(deployment, List.of(), ConfigFaults.of(deployment.profile()));
            Plan.refuse(plan.faultsOfFiles());
            make("topics and schemas", plan.topicsAndSchemas());
            stack.start(services);
            await(Service.S3, Service.CATALOG);
            Plan.refuse(plan.faults());
            make("tables", plan.tables());
            BookTable.upgrade(deployment.catalog());
            await(Service.CONNECT);
            if (withConnectors) {
                make("connectors", plan.connectors());
                plan.awaitConnectors();
            }
            if (withJob) {
                await(Service.JOB);
            }
            await(Service.COLLECTOR, Service.MONITOR);
            if (services.contains(Service.TRINO)) {
                await(Service.TRINO);
                make("views", plan.views());
                await(Service.API);
            }
            Landings.refreshed(deployment);
        }
    }

    private void await(Service... services) {
        for (Service service : services) {
            status = "Waiting for " + service.label();
            stack.awaitReady(service);
            Progress.say(String.format("  %-9s %s", service.label(), stack.url(service)));
        }
    }

    private void make(String what, List<Change> changes) {
        status = "Applying " + what;
        changes.forEach(change -> change.action().run());
    }
}
