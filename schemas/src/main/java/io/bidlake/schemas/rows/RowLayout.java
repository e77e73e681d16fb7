package io.bidlake.schemas.rows;

import io.bidlake.schemas.Dataset;
import io.bidlake.schemas.wire.BoundedDecoder;
import io.bidlake.schemas.wire.WireFormat;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import org.apache.avro.Schema;
import org.apache.avro.io.BinaryEncoder;
import org.apache.avro.io.EncoderFactory;
import org.jspecify.annotations.Nullable;

/** One registered version of a data set's schema: its columns, and how its rows are framed. Not thread-safe. */
public final class RowLayout {
    private final Dataset dataset;
    private final Schema schema;
    private final byte[] header;
    private final int[] positions;
    private final ColumnCodec[] codecs;
    private final ByteArrayOutputStream buffer = new ByteArrayOutputStream();
    private final BinaryEncoder encoder = EncoderFactory.get().binaryEncoder(buffer, null);

    public RowLayout(Dataset dataset, int schemaId, Schema schema) {
        this.dataset = dataset;
        this.schema = schema;
        this.positions = Column.positionsIn(schema);
        this.header = WireFormat.header(schemaId);
        this.codecs = schema.getFields().stream()
                .map(column -> new ColumnCodec(column.schema()))
                .toArray(ColumnCodec[]::new);
    }

    public Schema schema() {
        return schema;
    }

    public Row newRow() {
        return new Row(this, new Object[codecs.length]);
    }

    /** Negative for a column that a writer added, which may share a name with one that the job's rules read in other rows. */
    public int position(Column column) {
        return positions[column.index()];
    }

    Dataset dataset() {
        return dataset;
    }

    EncodedRow encode(@Nullable Object[] values) {
        try {
            buffer.reset();
            encoder.writeFixed(header);
            for (int column = 0; column < codecs.length; column++) {
                codecs[column].write(values[column], encoder);
            }
            encoder.flush();
            return new EncodedRow(dataset, buffer.toByteArray());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public Row decode(byte[] framed) {
        try {
            BoundedDecoder in = new BoundedDecoder(framed, WireFormat.HEADER_LENGTH);
            @Nullable Object[] values = new Object[codecs.length];
            for (int column = 0; column < codecs.length; column++) {
                values[column] = codecs[column].read(in);
            }
            return new Row(this, values);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
