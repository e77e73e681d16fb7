package io.bidlake.openrtb;

import static java.util.Objects.requireNonNull;

import io.bidlake.openrtb.reading.FieldPath;
import io.bidlake.openrtb.reading.Node;
import io.bidlake.openrtb.reading.Shape;
import io.bidlake.openrtb.rows.Projection;
import io.bidlake.openrtb.rows.Row;
import io.bidlake.schemas.Dataset;
import io.bidlake.schemas.RawTopic;
import java.util.List;

/** An impression, click or conversion is flat already, and gives one row. */
final class NoticeFlattener implements Flattener {
    private final Projection projection;
    private final FieldPath id;
    private final Privacy privacy;

    NoticeFlattener(RawTopic topic, String idField, Projection projection) {
        Shape shape = Shape.of(topic.schema());
        this.projection = projection;
        this.id = FieldPath.of(shape, idField);
        this.privacy = new Privacy(shape);
    }

    @Override
    public FieldPath idPath() {
        return id;
    }

    @Override
    public String id(Row first) {
        return requireNonNull(first.text(id.path()));
    }

    @Override
    public List<Flat> flatten(Node message) {
        Row row = projection.row(message);
        privacy.fill(row, message);
        if (row.dataset() == Dataset.CONVERSIONS && row.is("is_gdpr")) {
            // Consent that was given for a click says nothing about a later visit.
            row.set("has_gdpr_consent", row.is("has_gdpr_consent"));
        }
        return List.of(new Flat(row, message));
    }
}
