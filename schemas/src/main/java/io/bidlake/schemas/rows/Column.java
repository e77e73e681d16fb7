package io.bidlake.schemas.rows;

import static java.util.Objects.requireNonNull;

import io.bidlake.schemas.Dataset;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.avro.Schema;

/** A column of the shipped row schemas. A constant that names none fails as soon as this class is loaded. */
public final class Column {
    /** The property that marks a column which a writer has added. */
    public static final String ADDED = "added";

    private static final Map<String, Column> BY_NAME = ofShippedSchemas();
    private static final Map<Dataset, List<Column>> INHERITED = marked("inherit");

    public static final Column ADVERTISER_ID = named("advertiser_id");
    public static final Column AD_DOMAIN = named("ad_domain");
    public static final Column ALERT_TYPE = named("alert_type");
    public static final Column AMOUNT = named("amount");
    public static final Column ATTRIBUTION = named("attribution");
    public static final Column BASELINE = named("baseline");
    public static final Column BIDDER_ID = named("bidder_id");
    public static final Column BID_CURRENCY = named("bid_currency");
    public static final Column BID_EXPIRES_AT = named("bid_expires_at");
    public static final Column BID_ID = named("bid_id");
    public static final Column BID_PRICE = named("bid_price");
    public static final Column CAMPAIGN_ID = named("campaign_id");
    public static final Column CLICKS = named("clicks");
    public static final Column CLICK_ID = named("click_id");
    public static final Column CLICK_TIMESTAMP = named("click_timestamp");
    public static final Column CONVERSIONS = named("conversions");
    public static final Column CONVERSION_ID = named("conversion_id");
    public static final Column COST = named("cost");
    public static final Column COST_CURRENCY = named("cost_currency");
    public static final Column CREATIVE_ID = named("creative_id");
    public static final Column CURRENCY = named("currency");
    public static final Column DETAIL = named("detail");
    public static final Column DEVICE_TYPE = named("device_type");
    public static final Column EVENT_ID = named("event_id");
    public static final Column EVENT_TIMESTAMP = named("event_timestamp");
    public static final Column EVENT_TYPE = named("event_type");
    public static final Column EXCHANGE = named("exchange");
    public static final Column REFUND_OF = named("refund_of");
    public static final Column REFUNDED_ORDER_TIMESTAMP = named("refunded_order_timestamp");
    public static final Column COMPLETES_REFUND = named("completes_refund");
    public static final Column CREDITED_USD = named("credited_usd");
    public static final Column FIELD = named("field");
    public static final Column HAS_BILLABLE_IMPRESSION = named("has_billable_impression");
    public static final Column HAS_GDPR_CONSENT = named("has_gdpr_consent");
    public static final Column IMPRESSIONS = named("impressions");
    public static final Column IMPRESSION_ID = named("impression_id");
    public static final Column IMPRESSION_TIMESTAMP = named("impression_timestamp");
    public static final Column IMP_BANNER_H = named("imp_banner_h");
    public static final Column IMP_BANNER_W = named("imp_banner_w");
    public static final Column IMP_EXPIRES_AT = named("imp_expires_at");
    public static final Column IMP_ID = named("imp_id");
    public static final Column IMP_INDEX = named("imp_index");
    public static final Column IS_AUDIT = named("is_audit");
    public static final Column IS_BOT = named("is_bot");
    public static final Column IS_COPPA = named("is_coppa");
    public static final Column IS_GDPR = named("is_gdpr");
    public static final Column IS_CAMPAIGN_ID_SHARED = named("is_campaign_id_shared");
    public static final Column IS_LATE = named("is_late");
    public static final Column IS_LMT = named("is_lmt");
    public static final Column IS_MATCHED = named("is_matched");
    public static final Column IS_OPTED_OUT = named("is_opted_out");
    public static final Column IS_TEST = named("is_test");
    public static final Column MARKUP_TYPE = named("markup_type");
    public static final Column MATCHED = named("matched");
    public static final Column MEDIA_TYPE = named("media_type");
    public static final Column MEDIA_TYPES = named("media_types");
    public static final Column MESSAGE = named("message");
    public static final Column MULTIPLIER = named("multiplier");
    public static final Column NAMED_CLICK_ID = named("named_click_id");
    public static final Column NO_BID_REASON = named("no_bid_reason");
    public static final Column OBSERVED = named("observed");
    public static final Column OWN_COLUMNS = named("own_columns");
    public static final Column PAYLOAD = named("payload");
    public static final Column PAYLOAD_EXPIRES = named("payload_expires");
    public static final Column PAYLOAD_SIZE = named("payload_size");
    public static final Column PUBLISHER_ID = named("publisher_id");
    public static final Column REASON = named("reason");
    public static final Column RECEIVED_AT = named("received_at");
    public static final Column RECORD_TIMESTAMP = named("record_timestamp");
    public static final Column REQUEST_ID = named("request_id");
    public static final Column RESOLUTION = named("resolution");
    public static final Column RESPONSE_ID = named("response_id");
    public static final Column REVENUE_USD = named("revenue_usd");
    public static final Column RULE = named("rule");
    public static final Column SEVERITY = named("severity");
    public static final Column SOURCE_OFFSET = named("source_offset");
    public static final Column SOURCE_PARTITION = named("source_partition");
    public static final Column SOURCE_ROW_COUNT = named("source_row_count");
    public static final Column SOURCE_ROW_INDEX = named("source_row_index");
    public static final Column SOURCE_TOPIC = named("source_topic");
    public static final Column SPEND_USD = named("spend_usd");
    public static final Column UNBILLABLE_REASON = named("unbillable_reason");
    public static final Column UNBILLABLE_SPEND_USD = named("unbillable_spend_usd");
    public static final Column UNPRICED = named("unpriced");
    public static final Column USD_RATE = named("usd_rate");
    public static final Column USER_ID = named("user_id");
    public static final Column US_PRIVACY = named("us_privacy");
    public static final Column WARNINGS = named("warnings");
    public static final Column WINDOW_START = named("window_start");
    public static final Column WIN_CURRENCY = named("win_currency");
    public static final Column WIN_PRICE = named("win_price");

    private final String name;
    private final int index;
    private int inheritNumber = -1;
    private boolean isBinding;

    private Column(String name, int index) {
        this.name = name;
        this.index = index;
    }

    private static Map<String, Column> ofShippedSchemas() {
        Map<String, Column> columns = new HashMap<>();
        for (Dataset dataset : Dataset.values()) {
            for (Schema.Field field : dataset.schema().getFields()) {
                Column column = columns.computeIfAbsent(field.name(), name -> new Column(name, columns.size()));
                if (field.getObjectProp("inherit") instanceof Integer number) {
                    column.inheritNumber = number;
                    column.isBinding = field.getObjectProp("binding") != null;
                }
            }
        }
        return columns;
    }

    /** Those of a data set that pass from parent to child, in the order of its schema. */
    public static List<Column> inheritedIn(Dataset dataset) {
        return requireNonNull(INHERITED.get(dataset));
    }

    /** Each data set's columns that have the property. */
    public static Map<Dataset, List<Column>> marked(String property) {
        Map<Dataset, List<Column>> marked = new EnumMap<>(Dataset.class);
        for (Dataset dataset : Dataset.values()) {
            marked.put(
                    dataset,
                    dataset.schema().getFields().stream()
                            .filter(field -> field.getObjectProp(property) != null)
                            .map(field -> named(field.name()))
                            .toList());
        }
        return marked;
    }

    public static Column named(String name) {
        return requireNonNull(BY_NAME.get(name), () -> "No shipped schema has a column " + name);
    }

    /** Where each column, by its index, stands in the schema; -1 if it lacks it, or a writer added one of that name. */
    static int[] positionsIn(Schema schema) {
        int[] positions = new int[BY_NAME.size()];
        for (Column column : BY_NAME.values()) {
            Schema.Field field = schema.getField(column.name);
            positions[column.index] = field == null || isAdded(field) ? -1 : field.pos();
        }
        return positions;
    }

    /** Whether the field is a writer's own, and no column of a shipped schema. */
    public static boolean isAdded(Schema.Field field) {
        return field.getObjectProp(ADDED) != null;
    }

    int index() {
        return index;
    }

    /** Shared by the columns that pass into each other, and their key in stored state. Negative if it has none. */
    public int inheritNumber() {
        return inheritNumber;
    }

    /** Whether a parent must agree with what its child says here. */
    public boolean isBinding() {
        return isBinding;
    }

    public String name() {
        return name;
    }

    @Override
    public String toString() {
        return name;
    }
}
