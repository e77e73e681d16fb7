package io.bidlake.openrtb;

import static java.util.Objects.requireNonNull;

import io.bidlake.openrtb.privacy.Privacy;
import io.bidlake.openrtb.reading.FieldPath;
import io.bidlake.openrtb.reading.Node;
import io.bidlake.openrtb.reading.Reading;
import io.bidlake.openrtb.reading.Rejection;
import io.bidlake.openrtb.reading.Shape;
import io.bidlake.openrtb.rows.Projection;
import io.bidlake.schemas.Dataset;
import io.bidlake.schemas.RawTopic;
import io.bidlake.schemas.RejectReason;
import io.bidlake.schemas.rows.Column;
import io.bidlake.schemas.rows.OwnColumns;
import io.bidlake.schemas.rows.Repair;
import io.bidlake.schemas.rows.Row;
import java.math.BigDecimal;
import java.util.List;
import java.util.Optional;

/** Any event but a request or a response is flat already, and gives one row. */
final class NoticeFlattener implements Flattener {
    private final Projection projection;
    private final Column idColumn;
    private final FieldPath id;
    private final Privacy privacy;
    private final FieldPath userAgent;
    private final FieldPath address;
    private final Optional<FieldPath> multiplier;
    private final OwnColumns ownColumns;

    NoticeFlattener(RawTopic topic, Projection projection, Privacy privacy) {
        Shape shape = Shape.of(topic.schema());
        this.projection = projection;
        this.idColumn = Column.named(topic.idColumn());
        this.id = FieldPath.of(shape, idColumn.name());
        this.privacy = privacy;
        this.userAgent = FieldPath.of(shape, "user_agent");
        this.address = FieldPath.of(shape, "ip");
        this.multiplier = FieldPath.find(shape, "multiplier");
        this.ownColumns = new OwnColumns(topic.facts().get(0));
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
    public Row sketch(Node message) {
        Row row = projected(message).set(Column.WARNINGS, List.copyOf(message.warnings()));
        recordOwnColumns(row, message);
        return row;
    }

    private void recordOwnColumns(Row row, Node message) {
        ownColumns.record(row, multiplier.map(path -> path.first(message)).isPresent());
    }

    private Row projected(Node message) {
        Row row = projection.row(message);
        return Reading.AUDIT.equals(row.get(Column.WIN_PRICE))
                ? row.set(Column.WIN_PRICE, null).set(Column.IS_AUDIT, true)
                : row;
    }

    @Override
    public List<Flat> flatten(Node message, long eventTime, Judges judges, DroppedParts dropped) {
        Row row = projected(message);
        privacy.fill(row, message, judges.consents());
        if (row.dataset() == Dataset.CONVERSIONS) {
            markRefund(row, message);
        } else if (row.dataset() == Dataset.TRACKING_EVENTS && row.get(Column.EVENT_TYPE) == null) {
            throw new Rejection(RejectReason.MISSING_FIELD, "event_type is missing");
        }
        if (row.dataset() == Dataset.CONVERSIONS && row.is(Column.IS_GDPR)) {
            // Consent that was given for a click says nothing about a later visit.
            row.set(Column.HAS_GDPR_CONSENT, row.is(Column.HAS_GDPR_CONSENT));
        }

        String agent = userAgent.first(String.class, message);
        String ip = address.first(String.class, message);
        // Servers fire billing notices and postbacks, but only a person clicks.
        row.set(
                Column.IS_BOT,
                row.dataset() == Dataset.CLICKS
                        ? judges.bots().isBot(agent, ip)
                        : judges.bots().isBotUnlessServer(agent, ip));
        recordOwnColumns(row, message);
        return List.of(new Flat(row, message));
    }

    /** A negative amount makes a refund, and so does naming an order, since some shops send the amount without its sign. */
    private static void markRefund(Row row, Node message) {
        BigDecimal amount = (BigDecimal) row.get(Column.AMOUNT);
        if (row.get(Column.REFUND_OF) == null) {
            if (amount == null || amount.signum() >= 0) {
                return;
            }
            row.set(Column.REFUND_OF, row.get(Column.CONVERSION_ID));
            if (amount.negate().compareTo(BigDecimal.ONE) == 0) {
                // Some logs write -1 for no amount, which only their mapping can say.
                message.warn(Repair.AMBIGUOUS, Column.AMOUNT.name());
            }
        } else if (amount == null) {
            throw new Rejection(RejectReason.MISSING_FIELD, "a refund needs an amount, which may be 0");
        } else if (amount.signum() > 0) {
            row.set(Column.AMOUNT, amount.negate());
            message.warn(Repair.NORMALIZED, Column.AMOUNT.name());
        }
        if (row.get(Column.SPEND_USD) != null) {
            row.set(Column.SPEND_USD, null);
            message.warn(Repair.DROPPED, "cost_usd");
        }
    }
}
