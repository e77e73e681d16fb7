package io.bidlake.local;

import java.util.Locale;

/** The services of the local stack, each one process. */
public enum Service {
    KAFKA(9092, ""),
    REGISTRY(8081, "/subjects"),
    CATALOG(8181, "/v1/config"),
    S3(9000, "/healthz"),
    JOB(8082, "/jobs"),
    CONNECT(8083, "/health"),
    TRINO(8080, "/v1/info"),
    API(8090, "/openapi.json"),
    MONITOR(9404, "/health"),
    COLLECTOR(8070, "/health");

    private final int basePort;
    private final String healthPath;

    Service(int basePort, String healthPath) {
        this.basePort = basePort;
        this.healthPath = healthPath;
    }

    public String label() {
        return name().toLowerCase(Locale.ROOT);
    }

    public boolean needsTrino() {
        return this == TRINO || this == API;
    }

    int basePort() {
        return basePort;
    }

    String healthPath() {
        return healthPath;
    }
}
