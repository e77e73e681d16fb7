package io.bidlake.openrtb;

import io.bidlake.openrtb.encoding.Misfits;
import io.bidlake.openrtb.encoding.Payload;
import io.bidlake.openrtb.privacy.Privacy;
import io.bidlake.openrtb.reading.AddedField;
import io.bidlake.openrtb.reading.AvroReader;
import io.bidlake.openrtb.reading.Extension;
import io.bidlake.openrtb.reading.FieldPath;
import io.bidlake.openrtb.reading.JsonReader;
import io.bidlake.openrtb.reading.Limits;
import io.bidlake.openrtb.reading.Node;
import io.bidlake.openrtb.reading.Rejection;
import io.bidlake.openrtb.reading.Shape;
import io.bidlake.openrtb.rows.DeclaredColumns;
import io.bidlake.openrtb.rows.Projection;
import io.bidlake.openrtb.rows.RowLayouts;
import io.bidlake.openrtb.rules.Screening;
import io.bidlake.schemas.Dataset;
import io.bidlake.schemas.Limit;
import io.bidlake.schemas.RawTopic;
import io.bidlake.schemas.RejectReason;
import io.bidlake.schemas.rows.Column;
import io.bidlake.schemas.rows.EncodedRow;
import io.bidlake.schemas.rows.OwnColumns;
import io.bidlake.schemas.rows.Repair;
import io.bidlake.schemas.rows.Row;
import io.bidlake.schemas.rows.RowLayout;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import org.apache.avro.Schema;

/** How one topic's messages of one format, one Avro schema or any other, become rows. */
final class Dialect {
    private final Function<Payload, Node> reader;
    private final RawTopic topic;
    private final Flattener flattener;
    private final Screening screening;
    private final RowLayouts allLayouts;
    private final FieldPath eventTime;
    private final FieldPath receivedAt;

    private Dialect(
            RawTopic topic,
            Shape shape,
            RowLayouts allLayouts,
            Function<Payload, Node> reader,
            Function<Dataset, RowLayout> layouts) {
        Function<Dataset, Projection> projection = dataset -> new Projection(layouts.apply(dataset), shape);
        this.topic = topic;
        this.reader = reader;
        this.screening = new Screening(shape);
        this.allLayouts = allLayouts;
        this.flattener = switch (topic) {
            case BID_REQUESTS ->
                new RequestFlattener(projection.apply(Dataset.BID_REQUESTS), new Privacy(topic, shape));
            case BID_RESPONSES ->
                new ResponseFlattener(
                        projection.apply(Dataset.BID_RESPONSES), projection.apply(Dataset.NO_BIDS), shape);
            default -> new NoticeFlattener(topic, projection.apply(topic.facts().get(0)), new Privacy(topic, shape));
        };
        this.eventTime = FieldPath.of(shape, "event_timestamp");
        this.receivedAt = FieldPath.of(shape, "received_at");
    }

    static Dialect json(RawTopic topic, RowLayouts layouts, DeclaredColumns declared) {
        Shape shape = Shape.of(topic.schema());
        Set<String> noRoom = new HashSet<>();
        return new Dialect(
                topic,
                shape,
                layouts,
                payload -> warned(
                        payload instanceof Payload.Json json
                                ? JsonReader.read(json.text(), shape)
                                : JsonReader.read(payload.tree(), shape),
                        Repair.TOO_MANY_COLUMNS,
                        noRoom),
                dataset -> declared.of(dataset).isEmpty()
                        ? layouts.shipped(dataset)
                        : layouts.extended(dataset, declared.beside(dataset, List.of(), shape, Map.of()), Map.of())
                                .noting(noRoom));
    }

    static Dialect avro(RawTopic topic, Schema writer, RowLayouts layouts, DeclaredColumns declared) {
        Extension extension = new Extension(
                topic.schema(), writer, layouts.wasAdded(topic.facts().get(0)));
        AvroReader reader = new AvroReader(writer, extension.shape());
        Set<String> noRoom = new HashSet<>();
        return new Dialect(
                topic,
                extension.shape(),
                layouts,
                payload -> {
                    Node message = reader.read(((Payload.Avro) payload).framed());
                    return warned(
                            warned(message, Repair.UNSUPPORTED_TYPE, extension.unsupported()),
                            Repair.TOO_MANY_COLUMNS,
                            noRoom);
                },
                dataset -> {
                    // A no-bid has no seatbid or bid of its own.
                    List<AddedField> written = extension.added().stream()
                            .filter(field -> dataset != Dataset.NO_BIDS || field.level() == 0)
                            .toList();
                    List<AddedField> fields = declared.beside(dataset, written, extension.shape(), extension.tags());
                    return layouts.extended(dataset, fields, extension.tags()).noting(noRoom);
                });
    }

    private static Node warned(Node message, Repair repair, Collection<String> paths) {
        paths.forEach(path -> message.warn(repair, path));
        return message;
    }

    /** Throws {@link Rejection} if the payload cannot be decoded at all. */
    Outcome normalize(RawMessage raw, Payload payload, Judges judges, Duration maxLateness) {
        Node message = reader.apply(payload);
        Timing timing = null;
        try {
            timing = Timing.of(message, eventTime, receivedAt, raw.timestamp());
            message.checkValid();
            String eventId = Flattener.requiredId(flattener.idPath(), message);
            DroppedParts dropped = new DroppedParts(message);
            List<Flattener.Flat> flats = flattener.flatten(message, timing.eventTime(), judges, dropped);
            checkIsMeantAsNoBid(flats.get(0).row(), payload);
            if (!raw.backfill()) {
                timing.checkNotTooLate(maxLateness);
            }
            Outcome.Accepted accepted = accept(raw, timing, flats);
            List<Node[]> levels = new ArrayList<>(flats.size());
            flats.forEach(flat -> levels.add(flat.levels()));
            Consumer<Screening.Finding> flag = finding -> accepted.encoded()
                    .add(flag(finding, raw, eventId, flats.get(0).row()));
            screening.findings(judges.rules(), levels).forEach(flag);
            dropped.finding().ifPresent(flag);
            return accepted;
        } catch (Rejection e) {

            String detail = e.detail()
                    + (e.reason() == RejectReason.MISSING_FIELD
                            ? misfit(payload).map(what -> "; " + what).orElse("")
                            : "");
            return new Outcome.Rejected(
                    e.reason(),
                    detail,
                    timing == null ? raw.timestamp() : timing.receivedAt(),
                    flattener.idPath().first(String.class, message),
                    flattener.sketch(message).set(Column.EVENT_TIMESTAMP, timing == null ? null : timing.eventTime()));
        }
    }

    /** Anything with an id would pass for one. */
    private void checkIsMeantAsNoBid(Row row, Payload payload) {
        if (row.dataset() == Dataset.NO_BIDS
                && row.get(Column.NO_BID_REASON) == null
                && row.get(Column.BIDDER_ID) == null) {
            misfit(payload).ifPresent(what -> {
                throw new Rejection(RejectReason.INVALID_VALUE, what);
            });
        }
    }

    private Optional<String> misfit(Payload payload) {
        try {
            return Misfits.describe(topic, payload.tree());
        } catch (Rejection inAnUnreadField) {
            return Optional.empty();
        }
    }

    private EncodedRow flag(Screening.Finding finding, RawMessage raw, String eventId, Row fact) {
        Row flag = allLayouts
                .shipped(Dataset.FLAGGED_EVENTS)
                .newRow()
                .set(Column.RULE, finding.match().rule())
                .set(Column.FIELD, finding.field())
                .set(Column.MATCHED, finding.match().entry())
                .set(Column.SOURCE_TOPIC, raw.topic())
                .set(Column.EVENT_ID, eventId);
        List.of(
                        Column.SOURCE_PARTITION,
                        Column.SOURCE_OFFSET,
                        Column.REQUEST_ID,
                        Column.PUBLISHER_ID,
                        Column.EVENT_TIMESTAMP,
                        Column.RECEIVED_AT)
                .forEach(column -> flag.set(column, fact.get(column)));
        return flag.encode();
    }

    private Outcome.Accepted accept(RawMessage raw, Timing timing, List<Flattener.Flat> flats) {
        List<Row> rows = new ArrayList<>(flats.size());
        List<EncodedRow> encoded = new ArrayList<>(flats.size());
        long bytes = 0;
        for (Flattener.Flat flat : flats) {
            Row row = flat.row()
                    .set(Column.EVENT_TIMESTAMP, timing.eventTime())
                    .set(Column.RECEIVED_AT, timing.receivedAt())
                    .set(Column.SOURCE_PARTITION, raw.partition())
                    .set(Column.SOURCE_OFFSET, raw.offset())
                    .set(Column.SOURCE_ROW_INDEX, rows.size())
                    .set(Column.SOURCE_ROW_COUNT, flats.size())
                    .set(Column.IS_LATE, timing.isLate())
                    .set(Column.WARNINGS, warnings(flat.levels()));
            if (raw.exchange() != null && row.get(Column.EXCHANGE) == null) {
                OwnColumns.give(row, Column.EXCHANGE, raw.exchange());
            }
            EncodedRow framed = row.encode();
            if (framed.framed().length > Limit.ID_LENGTH.max()) {
                checkLengths(row);
            }
            bytes += framed.framed().length;
            Limits.check(Limit.ROW_BYTES, bytes, "the message");
            rows.add(row);
            encoded.add(framed);
        }
        return new Outcome.Accepted(
                flattener.id(rows.get(0)), Identity.fingerprint(rows), timing.receivedAt(), rows, encoded);
    }

    /** What is passed on goes into the job's state, and into rows that must still fit their topic. */
    private static void checkLengths(Row row) {
        for (Column column : Column.inheritedIn(row.dataset())) {
            if (row.get(column) instanceof String text) {
                Limits.check(Limit.ID_LENGTH, text.length(), column.name());
            }
        }
    }

    private static List<String> warnings(Node[] levels) {
        List<String> warnings = new ArrayList<>(0);
        for (Node level : levels) {
            warnings.addAll(level.warnings());
        }
        return warnings;
    }
}
