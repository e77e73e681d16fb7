package io.bidlake.openrtb;

import io.bidlake.openrtb.reading.AddedField;
import io.bidlake.openrtb.reading.AvroReader;
import io.bidlake.openrtb.reading.Extension;
import io.bidlake.openrtb.reading.FieldPath;
import io.bidlake.openrtb.reading.JsonReader;
import io.bidlake.openrtb.reading.Limits;
import io.bidlake.openrtb.reading.Node;
import io.bidlake.openrtb.reading.Rejection;
import io.bidlake.openrtb.reading.Repair;
import io.bidlake.openrtb.reading.Shape;
import io.bidlake.openrtb.rows.Column;
import io.bidlake.openrtb.rows.EncodedRow;
import io.bidlake.openrtb.rows.Projection;
import io.bidlake.openrtb.rows.Row;
import io.bidlake.openrtb.rows.RowLayout;
import io.bidlake.openrtb.rows.RowLayouts;
import io.bidlake.openrtb.rules.Bots;
import io.bidlake.openrtb.rules.ContentRules;
import io.bidlake.openrtb.rules.Screening;
import io.bidlake.schemas.Dataset;
import io.bidlake.schemas.Limit;
import io.bidlake.schemas.RawTopic;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.avro.Schema;

/** How one topic's messages of one format, JSON or one Avro schema, become rows. */
final class Dialect {
    private final Function<byte[], Node> reader;
    private final Flattener flattener;
    private final Screening screening;
    private final RowLayouts allLayouts;
    private final FieldPath eventTime;
    private final FieldPath receivedAt;
    private final List<FieldPath> publishers;

    private Dialect(
            RawTopic topic,
            Shape shape,
            RowLayouts allLayouts,
            Function<byte[], Node> reader,
            Function<Dataset, RowLayout> layouts) {
        Function<Dataset, Projection> projection = dataset -> new Projection(layouts.apply(dataset), shape);
        this.reader = reader;
        this.screening = new Screening(shape);
        this.allLayouts = allLayouts;
        this.flattener = switch (topic) {
            case BID_REQUESTS -> new RequestFlattener(projection.apply(Dataset.BID_REQUESTS));
            case BID_RESPONSES ->
                new ResponseFlattener(projection.apply(Dataset.BID_RESPONSES), projection.apply(Dataset.NO_BIDS));
            case IMPRESSIONS -> new NoticeFlattener(topic, Column.IMPRESSION_ID, projection.apply(Dataset.IMPRESSIONS));
            case CLICKS -> new NoticeFlattener(topic, Column.CLICK_ID, projection.apply(Dataset.CLICKS));
            case CONVERSIONS -> new NoticeFlattener(topic, Column.CONVERSION_ID, projection.apply(Dataset.CONVERSIONS));
        };
        this.eventTime = FieldPath.of(shape, "event_timestamp");
        this.receivedAt = FieldPath.of(shape, "received_at");
        this.publishers = Stream.of("site.publisher.id", "app.publisher.id", "dooh.publisher.id", "publisher_id")
                .flatMap(path -> FieldPath.find(shape, path).stream())
                .toList();
    }

    static Dialect json(RawTopic topic, RowLayouts layouts) {
        Shape shape = Shape.of(topic.schema());
        return new Dialect(topic, shape, layouts, payload -> JsonReader.read(payload, shape), layouts::shipped);
    }

    static Dialect avro(RawTopic topic, Schema writer, RowLayouts layouts) {
        Extension extension = new Extension(
                topic.schema(), writer, layouts.wasAdded(topic.facts().get(0)));
        AvroReader reader = new AvroReader(writer, extension.shape());
        Set<String> dropped = new HashSet<>();
        return new Dialect(
                topic,
                extension.shape(),
                layouts,
                payload -> {
                    Node message = reader.read(payload);
                    extension.unsupported().forEach(path -> message.warn(Repair.UNSUPPORTED_TYPE, path));
                    dropped.forEach(path -> message.warn(Repair.TOO_MANY_COLUMNS, path));
                    return message;
                },
                dataset -> {
                    // A no-bid has no seatbid or bid of its own.
                    List<AddedField> fields = extension.added().stream()
                            .filter(field -> dataset != Dataset.NO_BIDS || field.level() == 0)
                            .toList();
                    RowLayouts.Extended extended = layouts.extended(dataset, fields, extension.tags());
                    dropped.addAll(extended.dropped());
                    return extended.layout();
                });
    }

    /** Throws {@link Rejection} if the payload cannot be decoded at all. */
    Outcome normalize(RawMessage raw, byte[] payload, ContentRules rules, Bots bots, Duration maxLateness) {
        Node message = reader.apply(payload);
        Timing timing = Timing.of(message, eventTime, receivedAt, raw.timestamp());
        try {
            String eventId = Flattener.requiredId(flattener.idPath(), message);
            List<Flattener.Flat> flats = flattener.flatten(message, timing.eventTime(), bots);
            if (!raw.backfill()) {
                timing.checkNotTooLate(maxLateness);
            }
            Outcome.Accepted accepted = accept(raw, timing, flats);
            List<Node[]> levels = new ArrayList<>(flats.size());
            flats.forEach(flat -> levels.add(flat.levels()));
            for (Screening.Finding finding : screening.findings(rules, levels)) {
                accepted.encoded().add(flag(finding, raw, eventId, flats.get(0).row()));
            }
            return accepted;
        } catch (Rejection e) {
            String publisher = publishers.stream()
                    .map(path -> path.first(String.class, message))
                    .filter(Objects::nonNull)
                    .findFirst()
                    .orElse(null);
            return new Outcome.Rejected(
                    e.reason(),
                    e.detail(),
                    timing.receivedAt(),
                    flattener.idPath().first(String.class, message),
                    publisher);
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
