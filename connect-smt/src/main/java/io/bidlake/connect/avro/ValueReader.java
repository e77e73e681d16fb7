package io.bidlake.connect.avro;

import io.bidlake.schemas.wire.BoundedDecoder;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** Reads one Avro value straight into Connect's representation. */
@FunctionalInterface
interface ValueReader {
    @Nullable
    Object read(BoundedDecoder in) throws IOException;
}
