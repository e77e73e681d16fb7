package io.bidlake.services;

/** The services that a profile names. */
public enum Backend {
    KAFKA,
    REGISTRY,
    CATALOG,
    S3,
    JOB,
    CONNECT,
    TRINO
}
