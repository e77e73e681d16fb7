package io.bidlake.openrtb;

import static java.util.Objects.requireNonNull;

import io.bidlake.openrtb.reading.FieldPath;
import io.bidlake.openrtb.reading.Node;
import io.bidlake.openrtb.reading.Shape;
import io.bidlake.openrtb.rows.Column;
import io.bidlake.openrtb.rows.Projection;
import io.bidlake.openrtb.rows.Row;
import io.bidlake.schemas.Dataset;
import io.bidlake.schemas.RawTopic;
import java.util.List;

/** An impression, click or conversion is flat already, and gives one row. */
final class NoticeFlattener implements Flattener {
    private final Projection projection;
    private final Column idColumn;
    private final FieldPath id;
    private final Privacy privacy;

    NoticeFlattener(RawTopic topic, Column idColumn, Projection projection) {
        Shape shape = Shape.of(topic.schema());
        this.projection = projection;
        this.idColumn = idColumn;
        this.id = FieldPath.of(shape, idColumn.name());
        this.privacy = new Privacy(shape);
    }

    @Override
    public FieldPath idPath() {
        return id;
    }

    @Override
    public String id(Row first) {
        return requireNonNull(first.text(idColumn));
    }

    @Override
    public List<Flat> flatten(Node message) {
        Row row = projection.row(message);
        privacy.fill(row, message);
        if (row.dataset() == Dataset.CONVERSIONS && row.is(Column.IS_GDPR)) {
            // Consent that was given for a click says nothing about a later visit.
            row.set(Column.HAS_GDPR_CONSENT, row.is(Column.HAS_GDPR_CONSENT));
        }
        return List.of(new Flat(row, message));
    }
}
