package io.bidlake.services;

import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Whoever runs the services' processes, and so knows at once what their clients would retry for minutes. */
public interface Supervisor {
    /** For services that others run. */
    Supervisor NONE = new Supervisor() {};

    record ServiceState(String name, String state, @Nullable Long pid, String url) {}

    /** The processes, what is wrong with them, and the services that there is no use in asking. */
    record Report(List<ServiceState> processes, List<String> problems, Set<Backend> away) {}

    /** Why the service cannot answer, if it is known to be down. */
    default Optional<String> outage(Backend backend) {
        return Optional.empty();
    }

    default Report report() {
        return new Report(List.of(), List.of(), Set.of());
    }
}
