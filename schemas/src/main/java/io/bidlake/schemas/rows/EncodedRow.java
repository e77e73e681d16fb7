package io.bidlake.schemas.rows;

import io.bidlake.schemas.Dataset;

/** A row as it goes to Kafka. It names its own schema, so it stays readable in the state of a later release. */
public record EncodedRow(Dataset dataset, byte[] framed) {}
