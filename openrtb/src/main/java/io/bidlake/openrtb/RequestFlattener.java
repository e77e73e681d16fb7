package io.bidlake.openrtb;

import static java.util.Objects.requireNonNull;

import io.bidlake.openrtb.privacy.Privacy;
import io.bidlake.openrtb.reading.FieldPath;
import io.bidlake.openrtb.reading.Limits;
import io.bidlake.openrtb.reading.Node;
import io.bidlake.openrtb.reading.Rejection;
import io.bidlake.openrtb.reading.Shape;
import io.bidlake.openrtb.rows.Projection;
import io.bidlake.schemas.DeviceType;
import io.bidlake.schemas.Limit;
import io.bidlake.schemas.RawTopic;
import io.bidlake.schemas.RejectReason;
import io.bidlake.schemas.rows.Column;
import io.bidlake.schemas.rows.Repair;
import io.bidlake.schemas.rows.Row;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A bid request gives one row per imp. */
final class RequestFlattener implements Flattener {
    private static final Shape SHAPE = Shape.of(RawTopic.BID_REQUESTS.schema());

    private static final FieldPath ID = FieldPath.of(SHAPE, "id");
    private static final FieldPath IMPS = FieldPath.of(SHAPE, "imp");
    private static final FieldPath SITE = FieldPath.of(SHAPE, "site");
    private static final FieldPath APP = FieldPath.of(SHAPE, "app");
    private static final FieldPath DEVICE_TYPE = FieldPath.of(SHAPE, "device.devicetype");
    private static final FieldPath FORMAT_WIDTH = FieldPath.of(SHAPE, "imp.banner.format.w");
    private static final FieldPath FORMAT_HEIGHT = FieldPath.of(SHAPE, "imp.banner.format.h");
    private static final FieldPath EXP = FieldPath.of(SHAPE, "imp.exp");
    private static final FieldPath USER_AGENT = FieldPath.of(SHAPE, "device.ua");
    private static final FieldPath IP = FieldPath.of(SHAPE, "device.ip");
    private static final FieldPath IPV6 = FieldPath.of(SHAPE, "device.ipv6");
    /** In the order of OpenRTB's markup types. */
    static final List<String> MEDIA_TYPES = List.of("banner", "video", "audio", "native");

    private static final List<FieldPath> MEDIA =
            MEDIA_TYPES.stream().map(type -> FieldPath.of(SHAPE, "imp." + type)).toList();

    private final Projection projection;

    private final Privacy privacy;

    RequestFlattener(Projection projection, Privacy privacy) {
        this.privacy = privacy;
        this.projection = projection;
    }

    @Override
    public FieldPath idPath() {
        return ID;
    }

    @Override
    public Row sketch(Node message) {
        return projection.topLevel(message);
    }

    @Override
    public String id(Row first) {
        return requireNonNull(first.text(Column.REQUEST_ID));
    }

    @Override
    public List<Flat> flatten(Node message, long eventTime, Judges judges, DroppedParts dropped) {
        List<@Nullable Object> imps = IMPS.all(message);
        if (imps.isEmpty()) {
            throw new Rejection(RejectReason.MISSING_FIELD, "imp is missing or empty");
        }
        Limits.check(Limit.IMPS, imps.size(), "the request");
        if (SITE.first(message) instanceof Node && APP.first(message) instanceof Node) {
            message.warn(Repair.CONFLICT, "app");
        }
        boolean isBot = judges.bots().isBot(USER_AGENT.first(String.class, message), IP.first(String.class, message))
                || judges.bots().isBot(null, IPV6.first(String.class, message));
        List<Flat> rows = new ArrayList<>(imps.size());
        Set<String> impIds = new HashSet<>();
        for (int position = 1; position <= imps.size(); position++) {
            if (!(imps.get(position - 1) instanceof Node imp)) {
                dropped.add(IMPS, new Rejection(RejectReason.INVALID_VALUE, "imp " + position + " is not an object"));
                continue;
            }
            Row row = row(message, imp, position)
                    .set(Column.IS_BOT, isBot)
                    .set(Column.IMP_EXPIRES_AT, Flattener.expiry(eventTime, EXP, message, imp));
            privacy.fill(row, message, judges.consents());
            if (!impIds.add(row.text(Column.IMP_ID))) {
                imp.warn(Repair.REPEATED, "imp.id");
            }
            rows.add(new Flat(row, message, imp));
        }
        dropped.checkSomeAreLeft(rows);
        return rows;
    }

    private Row row(Node message, Node imp, int position) {
        Node[] levels = {message, imp};
        List<String> offered = mediaTypes(levels);
        Row row = projection
                .row(levels)
                .set(Column.IMP_INDEX, position)
                .set(Column.MEDIA_TYPES, offered)
                .set(Column.MEDIA_TYPE, offered.size() == 1 ? offered.get(0) : null);
        if (row.get(Column.IMP_ID) == null) {
            row.set(Column.IMP_ID, Integer.toString(position));
            imp.warn(Repair.DEFAULTED, "imp.id");
        }
        if (!isSize(row.get(Column.IMP_BANNER_W), row.get(Column.IMP_BANNER_H))) {
            takeSizeFromFormat(row, levels);
        }
        if (DEVICE_TYPE.first(levels) instanceof Integer number) {
            row.set(Column.DEVICE_TYPE, DeviceType.nameOf(number));
        }

        return row;
    }

    private static void takeSizeFromFormat(Row row, Node[] levels) {
        List<@Nullable Object> widths = FORMAT_WIDTH.all(levels);
        List<@Nullable Object> heights = FORMAT_HEIGHT.all(levels);
        for (int index = 0; index < Math.min(widths.size(), heights.size()); index++) {
            if (isSize(widths.get(index), heights.get(index))) {
                row.set(Column.IMP_BANNER_W, widths.get(index)).set(Column.IMP_BANNER_H, heights.get(index));
                levels[1].warn(Repair.FROM_FORMAT, "imp.banner");
                return;
            }
        }
    }

    private static boolean isSize(@Nullable Object width, @Nullable Object height) {
        return width instanceof Integer w && w > 0 && height instanceof Integer h && h > 0;
    }

    private static List<String> mediaTypes(Node[] levels) {
        List<String> offered = new ArrayList<>(1);
        for (int index = 0; index < MEDIA.size(); index++) {
            if (MEDIA.get(index).first(levels) instanceof Node) {
                offered.add(MEDIA_TYPES.get(index));
            }
        }
        return offered;
    }
}
